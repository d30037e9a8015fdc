"""Sends requests through SPARQLWrapper, and prints as JSON what it makes of the answers.

The arguments are the endpoint and a JSON list of requests. A setting that a request leaves out keeps its default.
"""

import json
import sys
from xml.dom.minidom import Document

from rdflib import Graph
from SPARQLWrapper import SPARQLWrapper


def describe(result):
    if isinstance(result, Graph):
        return {"graph": sorted([str(term) for term in triple] for triple in result)}
    if isinstance(result, Document):
        return {"xml": result.toxml()}
    if isinstance(result, bytes):
        return {"text": result.decode()}
    return {"json": result}


def send(endpoint, request):
    client = SPARQLWrapper(endpoint)
    client.setQuery(request["text"])
    if "format" in request:
        client.setReturnFormat(request["format"])
    if "method" in request:
        client.setMethod(request["method"])
    if "encoding" in request:
        client.setRequestMethod(request["encoding"])
    if "onlyAccept" in request:
        client.setOnlyConneg(request["onlyAccept"])
    return describe(client.queryAndConvert())


print(json.dumps([send(sys.argv[1], request) for request in json.loads(sys.argv[2])]))

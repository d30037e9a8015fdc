"""Validates a Turtle file against another, and prints the time and the number of results."""

import json
import sys
import time

import pyshacl
from rdflib import SH, Graph

data, shapes = (Graph().parse(path, format="turtle") for path in sys.argv[1:3])
start = time.perf_counter()
_, report, _ = pyshacl.validate(data, shacl_graph=shapes, inference="none", inplace=True)
milliseconds = (time.perf_counter() - start) * 1000
print(json.dumps({"milliseconds": milliseconds, "results": len(list(report.objects(None, SH.result)))}))

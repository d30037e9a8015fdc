"""Usage: `load FOLDER FILE`, or `serve FOLDER PORT` for as much of the SPARQL protocol as the benchmark uses."""

import json
import sys
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import fluree

LEDGER = "bench"


def text_of(value):
    return value.isoformat() if isinstance(value, date) else str(value)


def answer(ledger, fields):
    if "update" in fields:
        ledger.update(fields["update"][0], language="sparql")
        return {}
    result = ledger.query(fields["query"][0], language="sparql")
    if not isinstance(result, fluree.Result):
        return result  # A graph, as JSON-LD.
    names = result.keys()
    bindings = [{name: {"value": text_of(cell)} for name, cell in zip(names, row) if cell is not None} for row in result]
    return {"head": {"vars": names}, "results": {"bindings": bindings}}


def serve(ledger, port):
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_POST(self):
            fields = parse_qs(self.rfile.read(int(self.headers["content-length"])).decode())
            try:
                status, body = 200, json.dumps(answer(ledger, fields)).encode()
            except fluree.FlureeError as error:
                status, body = 500, str(error).encode()
            self.send_response_only(status)
            self.send_header("content-length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    ThreadingHTTPServer(("127.0.0.1", port), Handler).serve_forever()


command, folder, argument = sys.argv[1:]
with fluree.connect(folder) as connection:
    if command == "load":
        connection.create(LEDGER, source=argument)
    else:
        serve(connection.ledger(LEDGER), int(argument))

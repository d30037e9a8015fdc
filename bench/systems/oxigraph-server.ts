import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Store } from 'oxigraph';

/** The least HTTP that lets Oxigraph answer as the other systems do. It serialises the results itself. */

const RESULTS = 'application/sparql-results+json';
const [file, port] = process.argv.slice(2);

const store = new Store();
store.load(readFileSync(file), { format: 'text/turtle', no_transaction: true });

createServer(async (request, response) => {
  try {
    const query = new URLSearchParams(await text(request)).get('query') ?? '';
    const results = store.query(query, { results_format: RESULTS });
    response.setHeader('content-type', RESULTS).end(results);
  } catch (error) {
    response.writeHead(400).end(String(error));
  }
}).listen(Number(port), '127.0.0.1');

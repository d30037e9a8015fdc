import { finished } from 'node:stream/promises';
import Assembler from 'stream-json/Assembler.js';
import Parser from 'stream-json/Parser.js';
import { messageOf } from '../../core/runtime/errors.js';
import { blankNode, newBlankNodeScope, type Term } from '../../core/terms/term.js';
import { readJsonTerm } from '../../formats/results/json-terms.js';
import type { RemoteRow } from '../../kgsql/remote.js';
import { type RemoteResponse, unavailable } from './fetch-remote.js';

type Binding = Record<string, unknown>;

/** The depth of a row's parent: the document, `results`, `bindings`. */
const BINDINGS_DEPTH = 3;

/** The rows of a SPARQL JSON result, as they arrive. */
export async function* readRows({ url, bytes }: RemoteResponse): AsyncIterable<RemoteRow[]> {
  const reader = new RowReader();
  const notAResult = (error: unknown): never => {
    throw unavailable(url, `did not answer with SPARQL results in JSON. ${messageOf(error)}`, error);
  };
  for await (const chunk of bytes) {
    const rows = await reader.read(chunk).catch(notAResult);
    if (rows.length > 0) yield rows;
  }
  const rows = await reader.finish().catch(notAResult);
  if (rows.length > 0) yield rows;
}

class RowReader {
  readonly #blankNodeScope = newBlankNodeScope();
  readonly #decoder = new TextDecoder();
  readonly #parser = new Parser({ streamValues: false });
  readonly #assembler = new Assembler();
  readonly #bindings: Binding[] = [];

  constructor() {
    // Errors are reported by `read` and `finish`.
    this.#parser.on('error', () => {});
    this.#parser.on('data', (token) => {
      const assembler = this.#assembler.consume(token);
      const isRow =
        token.name === 'endObject' &&
        assembler.depth === BINDINGS_DEPTH &&
        String(assembler.path) === 'results,bindings';
      if (isRow && Array.isArray(assembler.current)) this.#bindings.push(assembler.current.pop());
    });
  }

  /** The rows that this chunk completes. */
  async read(chunk: Uint8Array): Promise<RemoteRow[]> {
    await new Promise<void>((resolve, reject) => {
      this.#parser.write(this.#decoder.decode(chunk, { stream: true }), (error) => (error ? reject(error) : resolve()));
    });
    return this.#takeRows();
  }

  /** Checks that the document is complete, and returns any remaining rows. */
  async finish(): Promise<RemoteRow[]> {
    await finished(this.#parser.end());
    const rest: unknown = this.#assembler.current?.results?.bindings;
    if (!Array.isArray(rest) || rest.length > 0) throw new Error('It has no list of rows in "results.bindings".');
    return this.#takeRows();
  }

  #takeRows(): RemoteRow[] {
    return this.#bindings
      .splice(0)
      .map((binding) => new Map(Object.entries(binding).map(([name, json]) => [name, this.#termOf(json)])));
  }

  /** Blank node labels are hex-encoded, as some servers send ones that RDF does not allow, such as `nodeID://b1`. */
  #termOf(json: unknown): Term {
    return readJsonTerm(json, (label) => blankNode(`${this.#blankNodeScope}_${Buffer.from(label).toString('hex')}`));
  }
}

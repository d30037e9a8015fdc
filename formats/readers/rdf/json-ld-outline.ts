import { syntaxError } from '../../staging/intake.js';
import { Spool } from '../../staging/spool.js';
import type { Container, JsonBuilder, ScalarKind } from '../json/json-parser.js';

type Member = readonly [name: string, json: string];

export interface NodeText {
  readonly json: string;
  readonly line: number;
}

/** A JSON-LD processor's time grows with the square of a document's size, and at this size that does not show. */
const BATCH_CHARACTERS = 2 ** 15;
const SET_ASIDE = '';
/** From last to first. Many contexts have `id` and `type` for the keywords. */
const LEADING_MEMBERS = ['id', '@id', 'type', '@type', '@context'];

/**
 * Cuts a JSON-LD document into small ones that together mean the same: the nodes of its top array or `@graph` are set
 * aside in batches, each to be wrapped in the rest of the document. The context may come last, so all is read first.
 */
export class JsonLdOutline implements JsonBuilder<string> {
  readonly batches = new Spool<NodeText[]>();
  #batch: NodeText[] = [];
  #batchCharacters = 0;
  /** The members of the top object, if the document is one. */
  #members: Map<string, string> | undefined;
  #documents = 0;

  /** The context of the top object. */
  context: unknown;

  scalar(kind: ScalarKind, text: string): string {
    return kind === 'string' ? JSON.stringify(text) : text;
  }

  open(kind: 'object' | 'array', depth: number, key: string | undefined): Container<string> {
    if (kind === 'array' && (depth === 0 || (depth === 1 && key === '@graph'))) {
      return { add: (json, _, line) => this.#setAside({ json, line }), close: () => SET_ASIDE };
    }
    if (depth === 0) {
      const members = new Map<string, string>();
      this.#members = members;
      return { add: (json, name) => members.set(name, json), close: () => SET_ASIDE };
    }
    if (kind === 'object') {
      const members: Member[] = [];
      return { add: (json, name) => members.push([name, json]), close: () => objectOf(members) };
    }
    const items: string[] = [];
    return { add: (json) => items.push(json), close: () => `[${items}]` };
  }

  document(json: string, line: number): void {
    if (json !== SET_ASIDE || this.#documents++ > 0) throw syntaxError('A JSON-LD document is one object or one array');
    this.#closeBatch();
    const members = this.#members;
    this.context = JSON.parse(members?.get('@context') ?? 'null');
    if (!members || this.#isOnlyGraph(members)) return;
    // What else the top object says must be said once, so it stays whole.
    const whole = this.wrap([...this.batches].flat());
    this.batches.close();
    this.#members = undefined;
    this.batches.add([{ json: whole, line }]);
  }

  /** The document with only these nodes. */
  wrap(nodes: readonly NodeText[]): string {
    const array = `[${nodes.map(({ json }) => json)}]`;
    if (!this.#members) return array;
    return objectOf([...this.#members].map(([name, json]) => [name, json === SET_ASIDE ? array : json]));
  }

  #isOnlyGraph(members: ReadonlyMap<string, string>): boolean {
    const names = [...members.keys()];
    return members.get('@graph') === SET_ASIDE && names.every((name) => ['@context', '@id', '@graph'].includes(name));
  }

  #setAside(node: NodeText): void {
    this.#batch.push(node);
    this.#batchCharacters += node.json.length;
    if (this.#batchCharacters > BATCH_CHARACTERS) this.#closeBatch();
  }

  #closeBatch(): void {
    if (this.#batch.length > 0) this.batches.add(this.#batch);
    this.#batch = [];
    this.#batchCharacters = 0;
  }
}

/** With these members first, a processor can make each statement as it reads it. */
function objectOf(members: Member[]): string {
  const rank = ([name]: Member): number => LEADING_MEMBERS.indexOf(name);
  return `{${members.sort((left, right) => rank(right) - rank(left)).map(([name, json]) => `${JSON.stringify(name)}:${json}`)}}`;
}

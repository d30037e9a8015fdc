import type { Budget } from '../../../core/runtime/budget.js';
import { Spool } from '../../staging/spool.js';
import type { Container, JsonBuilder, ScalarKind } from '../json/json-parser.js';

/** An integer that a double cannot hold is a `bigint`. */
export type Scalar = string | number | bigint | boolean;
/** The members, and under `LINE` the line on which the object starts. */
export type JsonObject = Map<string | typeof LINE, Json>;
/** A long array: the numbers of the spooled batches that hold its items. */
type SpooledArray = Int32Array;
export type Json = Scalar | null | JsonObject | Json[] | SpooledArray;

export const LINE = 0;

/** Roughly what a value takes in memory, apart from its characters. */
const BYTES_PER_VALUE = 60;
const BATCH_BYTES = 2 ** 18;
const SPOOL_MEMORY = 2 ** 22;

export function isArray(value: Json | undefined): value is Json[] | SpooledArray {
  return Array.isArray(value) || value instanceof Int32Array;
}

export function isScalar(value: Json | undefined): value is Scalar {
  return typeof value !== 'object' && value !== undefined;
}

export function* membersOf(object: JsonObject): Iterable<[string, Json]> {
  for (const member of object) if (member[0] !== LINE) yield member as [string, Json];
}

/**
 * Builds JSON documents whose long arrays wait on disk. JSON-LD cannot be converted as it is read, since the context
 * or the name of a graph may come last, but this way a dump of any size takes little memory.
 */
export class JsonTree implements JsonBuilder<Json> {
  /** Those that are complete, for the caller to take. */
  readonly documents: { readonly value: Json; readonly line: number }[] = [];
  readonly #batches = new Spool<Json[]>(SPOOL_MEMORY);
  /** The bytes of the values that are in memory. */
  #held = 0;
  #reserved = 0;

  constructor(
    private readonly budget: Budget,
    private readonly onRepeatedKey: (key: string, line: number) => void,
  ) {}

  scalar(kind: ScalarKind, text: string): Json {
    this.#held += BYTES_PER_VALUE + text.length;
    if (kind === 'string') return text;
    if (kind !== 'number') return kind === 'null' ? null : text === 'true';
    const number = Number(text);
    return Number.isSafeInteger(number) || !/^-?\d{1,999}$/.test(text) ? number : BigInt(text);
  }

  open(kind: 'object' | 'array', _depth: number, _key: string | undefined, line: number): Container<Json> {
    this.#held += BYTES_PER_VALUE * 2;
    if (kind === 'array') return this.#openArray();
    const object: JsonObject = new Map([[LINE, line]]);
    const add = (value: Json, key: string, at: number): void => {
      if (object.has(key)) this.onRepeatedKey(key, at);
      object.set(key, value);
    };
    return { add, close: () => object };
  }

  document(value: Json, line: number): void {
    this.documents.push({ value, line });
    this.account();
    this.#held = 0;
  }

  /** Charges the request for what is in memory. */
  account(): void {
    const bytes = this.#held + this.#batches.bytesInMemory;
    if (bytes <= this.#reserved) return;
    const more = bytes - this.#reserved;
    this.#reserved = bytes;
    this.budget.reserve(more);
  }

  /** The items of an array, or else the value itself. */
  itemsOf(value: Json): Iterable<Json> {
    if (value instanceof Int32Array) return this.#spooledItems(value);
    return Array.isArray(value) ? value : [value];
  }

  /** As JSON without white space. With `sortsKeys`, that is the canonical form of RFC 8785. */
  serialize(value: Json, sortsKeys: boolean): string {
    if (isArray(value)) return `[${Array.from(this.itemsOf(value), (item) => this.serialize(item, sortsKeys))}]`;
    if (!(value instanceof Map)) return typeof value === 'bigint' ? `${value}` : JSON.stringify(value);
    const members = [...membersOf(value)];
    if (sortsKeys) members.sort(([left], [right]) => (left < right ? -1 : 1));
    return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${this.serialize(member, sortsKeys)}`)}}`;
  }

  close(): void {
    this.#batches.close();
    this.budget.release(this.#reserved);
  }

  #openArray(): Container<Json> {
    const heldBefore = this.#held;
    const batches: number[] = [];
    let items: Json[] = [];
    const spool = (): void => {
      batches.push(this.#batches.add(items));
      items = [];
      this.#held = heldBefore;
    };
    return {
      add: (value) => {
        items.push(value);
        if (this.#held - heldBefore > BATCH_BYTES) spool();
      },
      close: () => {
        if (batches.length === 0) return items;
        spool();
        return Int32Array.from(batches);
      },
    };
  }

  *#spooledItems(batches: SpooledArray): Iterable<Json> {
    for (const batch of batches) yield* this.#batches.at(batch);
  }
}

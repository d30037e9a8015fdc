import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { indexedText } from '../../words.js';
import type { State } from '../read/version.js';
import type { Put, Tables } from '../tables.js';
import { Postings } from './postings.js';
import { BLOCK_TERMS, BlockBuilder, blockKeyOf } from './term-blocks.js';
import { bucketCountOf, changedBuckets } from './term-buckets.js';
import { encodeTerm, seedOf, wideHashOf } from './term-hash.js';
import { wordEntriesOf } from './word-index.js';

type TermEntry = readonly [key: number, termOrBlock: Term | Buffer];

/** The dictionary's entries for the terms of one commit, which take the next numbers after the state `before`. */
export class NewTerms {
  readonly #seed: number;
  #nextTerm: number;
  /** Of the table of terms, in order. */
  readonly #entries: TermEntry[] = [];
  /** The terms since the last multiple of a block's size, and those of them that the block has no room for. */
  #unblocked: TermEntry[] = [];
  #leftOut: TermEntry[] = [];
  #block: BlockBuilder | undefined;
  readonly #hashes = new ColumnBuilder();
  readonly #serials = new ColumnBuilder();
  readonly #datatypes = new Set<Term>();
  readonly #postings = { name: new Postings(), text: new Postings() };

  constructor(private readonly before: Pick<State, 'namespace' | 'nextTerm'>) {
    this.#seed = seedOf(before.namespace);
    this.#nextTerm = before.nextTerm;
  }

  get count(): number {
    return this.#serials.size;
  }

  /** `undefined` stands for a term that a compaction drops: its number is skipped. */
  add(term: Term | undefined): void {
    const serial = this.#nextTerm++;
    if (serial % BLOCK_TERMS === 0) this.#block ??= new BlockBuilder();
    if (term !== undefined) this.#add(term, serial);
    if (this.#nextTerm % BLOCK_TERMS !== 0) return;
    const block = this.#block?.take();
    if (block) this.#entries.push([blockKeyOf(serial), block]);
    this.#entries.push(...this.#leftOut);
    [this.#unblocked, this.#leftOut] = [[], []];
  }

  /** Works out the entries, which takes all that a commit has to read, and gives a function that writes them. */
  prepare(tables: Tables): (put: Put) => void {
    const bucketCounts = { before: bucketCountOf(this.before.nextTerm), after: bucketCountOf(this.#nextTerm) };
    const indexed = { hashes: this.#hashes.column(), serials: this.#serials.column() };
    const buckets = changedBuckets(indexed, bucketCounts, (key) => tables.termBuckets.get(key));
    const words = wordEntriesOf(this.#postings, this.before.nextTerm);
    return (put) => {
      for (const [key, value] of this.#entries.concat(this.#unblocked)) {
        if (typeof value === 'string') put(tables.terms, key, value, true);
        else put(tables.termBlocks, key, value, true);
      }
      for (const [key, bucket] of buckets) put(tables.termBuckets, key, bucket, this.before.nextTerm === 1);
      for (const datatype of this.#datatypes) put(tables.datatypes, wideHashOf(datatype, this.#seed), true, false);
      for (const { key, value } of words.entries) put(tables.words, key, value, words.isSegment);
    };
  }

  #add(term: Term, serial: number): void {
    const encoded = encodeTerm(term, this.#seed);
    const entry = [serial, term] as const;
    this.#unblocked.push(entry);
    if (!this.#block?.add(serial, encoded)) this.#leftOut.push(entry);
    this.#hashes.push(encoded.hash);
    this.#serials.push(serial);
    if (isLiteral(term)) this.#datatypes.add(datatypeOf(term));
    const indexed = indexedText(term);
    if (indexed) this.#postings[indexed.index].add(indexed.text, serial);
  }
}

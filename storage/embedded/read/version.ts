import type { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import type { SettingsSection } from '../../store.js';
import type { WordIndex } from '../../words.js';
import type { OrderName } from '../btree/orders.js';
import type { PageReader } from '../btree/page.js';
import { type Roots, Tree } from '../btree/tree.js';
import type { LogState } from '../log/layout.js';

/** The root record, which each commit replaces. Pages are reached from it, and the dictionary is only appended to. */
export interface State {
  /** The prefix of the IRIs that this store mints. */
  readonly namespace: string;
  readonly nextMinted: number;
  readonly nextTerm: number;
  /** The terms below this number were stored in format 1, and are found by their own keys. */
  readonly firstBucketedTerm: number;
  readonly nextPage: number;
  readonly roots: Roots<OrderName>;
  readonly log: LogState;
}

/** A set of statements in all its orders: the present, or the log's former statements. */
export interface StatementTrees extends PageReader {
  readonly state: Pick<State, 'roots'>;
}

/** One version of the store's contents: as committed, or with uncommitted changes laid over it. */
export interface Version extends PageReader {
  readonly state: State;
  /** Absent if the version has uncommitted changes, since a rollback would give its new ids to other terms. */
  readonly dictionaryCaches?: DictionaryCaches;
  /** The dictionary, which holds every term but minted ids and small integers. */
  findTerm(term: Term): TermId | undefined;
  termAt(serial: number): Term;
  hasDatatype(datatype: Term): boolean;
  termsWithWord(index: WordIndex, prefix: string): Iterable<Column>;
  settings(section: SettingsSection): ReadonlyMap<string, string>;
}

export function treeOf(trees: StatementTrees, order: OrderName): Tree {
  return new Tree(trees, trees.state.roots[order]);
}

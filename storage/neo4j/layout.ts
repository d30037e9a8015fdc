import type { Slot } from '../../core/terms/statement.js';

/** The version of the stored format, which this file, `keys.ts`, `write/` and `log/` define. docs/neo4j.md describes it. */
export const FORMAT_VERSION = 2;

/** The property of a statement's node that holds each slot's key. The default graph is the absence of `graph`. */
export const PROPERTY: Readonly<Record<Slot, string>> = {
  subject: 'subject',
  predicate: 'predicate',
  object: 'object',
  graph: 'graph',
  id: 'key',
};

export interface SlotIndex {
  readonly name: string;
  readonly label: string;
  /** Each ends in the id, which gives pages a total order. */
  readonly slots: readonly Slot[];
}

/** Indexes are on labels of our own, never on `Statement`, so that they do not constrain other people's nodes. */
export const BY_ID: SlotIndex = { name: 'kgsql_key', label: 'KgsqlTerm', slots: ['id'] };
export const BY_SUBJECT = statementIndex('kgsql_subject', ['subject', 'predicate', 'object', 'id']);
export const BY_PREDICATE = statementIndex('kgsql_predicate', ['predicate', 'object', 'subject', 'id']);
export const BY_OBJECT = statementIndex('kgsql_object', ['object', 'subject', 'id']);
export const BY_GRAPH = statementIndex('kgsql_graph', ['graph', 'predicate', 'id']);

/** A set of statements' nodes, with its indexes. */
export interface IndexSet
  extends Readonly<Record<'byId' | 'bySubject' | 'byPredicate' | 'byObject' | 'byGraph', SlotIndex>> {
  /** What else a node `s` must satisfy. */
  readonly conditions: readonly string[];
}

export const PRESENT: IndexSet = {
  byId: BY_ID,
  bySubject: BY_SUBJECT,
  byPredicate: BY_PREDICATE,
  byObject: BY_OBJECT,
  byGraph: BY_GRAPH,
  conditions: [],
};

/** The log's ended revisions that held during `$period`. They have the properties and the orders of the present. */
export const FORMER: IndexSet = {
  byId: formerIndex(BY_ID),
  bySubject: formerIndex(BY_SUBJECT),
  byPredicate: formerIndex(BY_PREDICATE),
  byObject: formerIndex(BY_OBJECT),
  byGraph: formerIndex(BY_GRAPH),
  conditions: ['s.since <= $period.to', 's.until > $period.from'],
};

export const WORD_INDEX = 'kgsql_words';
export const WORD_PROPERTY = { text: 'textWords', name: 'nameWords' } as const;

/** Among a text's words stands one for its length, which sorts as the length does. No real word has a `#`. */
export function lengthWord(length: number): string {
  return `#${String(length).padStart(5, '0')}`;
}

/** The command that makes each index, by the index's name. */
export const SCHEMA: ReadonlyMap<string, string> = new Map([
  uniqueness('kgsql_store', 'KgsqlStore', 'name'),
  uniqueness(BY_ID.name, BY_ID.label, PROPERTY.id),
  ...[BY_SUBJECT, BY_PREDICATE, BY_OBJECT, BY_GRAPH].map(rangeIndex),
  [
    WORD_INDEX,
    `CREATE FULLTEXT INDEX ${WORD_INDEX} IF NOT EXISTS FOR (n:KgsqlTerm)
     ON EACH [n.${WORD_PROPERTY.text}, n.${WORD_PROPERTY.name}]
     OPTIONS {indexConfig: {\`fulltext.analyzer\`: 'whitespace', \`fulltext.eventually_consistent\`: false}}`,
  ],
]);

/** The indexes that format 2 adds. Format 1 has no node with their labels, so they do its processes no harm. */
export const LOG_SCHEMA: ReadonlyMap<string, string> = new Map([
  uniqueness('kgsql_commit', 'KgsqlCommit', 'number'),
  ['kgsql_entries', 'CREATE INDEX kgsql_entries IF NOT EXISTS FOR (n:KgsqlEntries) ON (n.commit, n.position)'],
  ...[FORMER.byId, FORMER.bySubject, FORMER.byPredicate, FORMER.byObject, FORMER.byGraph].map(rangeIndex),
]);

export function propertiesOf(node: string, slots: readonly Slot[]): string {
  return slots.map((slot) => `${node}.${PROPERTY[slot]}`).join(', ');
}

function statementIndex(name: string, slots: readonly Slot[]): SlotIndex {
  return { name, label: 'KgsqlStatement', slots };
}

function formerIndex({ name, slots }: SlotIndex): SlotIndex {
  return { name: name.replace('kgsql_', 'kgsql_former_'), label: 'KgsqlFormer', slots };
}

function uniqueness(name: string, label: string, property: string): [string, string] {
  return [name, `CREATE CONSTRAINT ${name} IF NOT EXISTS FOR (n:${label}) REQUIRE n.${property} IS UNIQUE`];
}

function rangeIndex({ name, label, slots }: SlotIndex): [string, string] {
  return [name, `CREATE INDEX ${name} IF NOT EXISTS FOR (n:${label}) ON (${propertiesOf('n', slots)})`];
}

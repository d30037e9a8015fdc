import { isDeepStrictEqual } from 'node:util';
import type { Budget } from '../../core/runtime/budget.js';
import { SLOTS } from '../../core/terms/statement.js';
import { datatypeOf, isLiteral, type Term } from '../../core/terms/term.js';
import { logFaults } from '../log/check-log.js';
import type { CheckReport, GraphReader } from '../store.js';
import type { Runner } from './connection/runner.js';
import { isHashedKey, keyOf } from './keys.js';
import { BY_GRAPH, BY_OBJECT, BY_PREDICATE, BY_SUBJECT, PROPERTY, WORD_PROPERTY } from './layout.js';
import { seek, seekTerm } from './read/seek.js';
import { countStatements } from './read/selectors.js';
import { onlineIndexes, schemaOf } from './set-up.js';
import { readStoreNode } from './store-node.js';
import { numberOf, termProperties } from './write/node-properties.js';

const MAX_FAULTS = 100;

/** Each structural fault, with the label and the Cypher condition that find the nodes that have it. */
const STRUCTURAL_FAULTS: readonly (readonly [fault: string, label: string, condition: string])[] = [
  ...['subject', 'object'].map((slot) => {
    const linked = `[(node)-[:${slot.toUpperCase()}]->(term:KgsqlTerm) | term.key]`;
    const fault = `has a ${slot} that disagrees with its ${slot.toUpperCase()} relationships`;
    return [fault, 'KgsqlStatement', `node.${slot} IS NULL OR ${linked} <> [node.${slot}]`] as const;
  }),
  ['lacks a label or its key', 'KgsqlStatement', 'NOT node:KgsqlTerm&Statement OR node.key IS NULL'],
  ['has a predicate without a node', 'KgsqlStatement', `NOT EXISTS { ${seekTerm('term', 'node.predicate')} }`],
  [
    'has a graph without a node',
    'KgsqlStatement',
    `node.graph IS NOT NULL AND NOT EXISTS { ${seekTerm('term', 'node.graph')} }`,
  ],
  [
    'is half a statement',
    'KgsqlTerm&!KgsqlStatement',
    'node.predicate IS NOT NULL OR node.since IS NOT NULL OR EXISTS { (node)-[:SUBJECT|OBJECT]->(:KgsqlTerm) }',
  ],
  [
    'is a former statement with a term that has no node',
    'KgsqlFormer',
    SLOTS.map((slot) => `node.${PROPERTY[slot]}`)
      .map((key) => `(${key} IS NOT NULL AND NOT EXISTS { ${seekTerm('term', key)} })`)
      .join(' OR '),
  ],
];

/** The runner must see one unchanging state. */
export async function checkStore(runner: Runner, graph: GraphReader, budget: Budget): Promise<CheckReport> {
  const [statements] = await countStatements(runner, [{}]);
  const faults: string[] = [];
  // The log is read through the indexes, so it is worth checking only once those are sound.
  const historyFaults = (): AsyncIterable<string> | [] => (faults.length === 0 ? logFaults(graph, budget) : []);
  for (const findFaults of [indexFaults, structuralFaults, termFaults, numberFaults, historyFaults]) {
    for await (const fault of findFaults(runner)) {
      if (faults.push(fault) === MAX_FAULTS) return { statements, faults: [...faults, 'The check stopped here.'] };
    }
  }
  return { statements, faults };
}

async function* indexFaults(runner: Runner): AsyncIterable<string> {
  const online = await onlineIndexes(runner);
  for (const name of schemaOf(await readStoreNode(runner)).keys())
    if (!online.has(name)) yield `The index ${name} is missing or not online.`;
  for (const index of [BY_SUBJECT, BY_PREDICATE, BY_OBJECT, BY_GRAPH].filter(({ name }) => online.has(name))) {
    const [[entries, expected]] = await runner.all<[number, number]>({
      text: `RETURN COUNT { ${seek('s', {}, [], index)} },
        COUNT { MATCH (s:KgsqlStatement) USING SCAN s:KgsqlStatement WHERE s.${PROPERTY[index.slots[0]]} IS NOT NULL }`,
    });
    if (entries !== expected) yield `The index ${index.name} has ${entries} entries for ${expected} statements.`;
  }
}

async function* structuralFaults(runner: Runner): AsyncIterable<string> {
  for (const [fault, label, condition] of STRUCTURAL_FAULTS) {
    const text = `MATCH (node:${label}) WITH node WHERE ${condition} RETURN node.key LIMIT ${MAX_FAULTS}`;
    for (const [key] of await runner.all<[string]>({ text })) yield `The node ${key} ${fault}.`;
  }
}

async function* termFaults(runner: Runner): AsyncIterable<string> {
  const datatypes = new Set((await readStoreNode(runner))?.datatypes);
  const text = `MATCH (node:KgsqlTerm) RETURN node {.key, .term, .${WORD_PROPERTY.text}, .${WORD_PROPERTY.name}}`;
  for await (const rows of runner.stream<[Record<string, string | null>]>({ text })) {
    for (const [node] of rows) {
      const term = (isHashedKey(node.key) ? node.term : node.key) as Term | null;
      const stored = Object.fromEntries(Object.entries(node).filter(([, value]) => value !== null));
      const hasLength = node[WORD_PROPERTY.text]?.includes('#') ?? false;
      if (term === null || !isDeepStrictEqual(stored, termProperties(term, hasLength))) {
        yield `The node ${node.key} has a key or words that disagree with its term.`;
      } else if (isLiteral(term) && !datatypes.has(keyOf(datatypeOf(term)))) {
        yield `The node ${node.key} has a datatype that the store does not list.`;
      }
    }
  }
}

async function* numberFaults(runner: Runner): AsyncIterable<string> {
  const text = `MATCH (s:KgsqlStatement)-[:OBJECT]->(object:KgsqlTerm) WHERE object.key IS NOT NULL
    RETURN s.key, coalesce(object.term, object.key), s.number`;
  for await (const rows of runner.stream<[string, Term, number | null]>({ text })) {
    for (const [key, object, number] of rows) {
      if (number !== numberOf(object)) yield `The node ${key} has a number that disagrees with its object.`;
    }
  }
}

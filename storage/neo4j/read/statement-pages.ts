import { createHash } from 'node:crypto';
import { badInput } from '../../../core/runtime/errors.js';
import { type Selector, SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import type { PageComparator } from '../../log/commit-log.js';
import type { PagedStatement, StatementPageRequest } from '../../statement-index.js';
import { keyOf, keyOfId } from '../keys.js';
import { BY_SUBJECT, type IndexSet, PRESENT, propertiesOf } from '../layout.js';
import { type PageOrder, pageOrder, sortKeys } from './page-order.js';
import { indexFor, seek } from './seek.js';
import {
  keysOf,
  type Lookup,
  lookUp,
  STATEMENT_FIELDS,
  type StatementRow,
  statementOf,
  testsFor,
} from './selectors.js';
import type { TermReader } from './term-reader.js';

export const PAGE_COMPARATOR: PageComparator = {
  compareCursors(a, b) {
    const [first, second] = [a, b].map((cursor) => stringsIn(Buffer.from(cursor, 'base64url').toString()));
    return first.reduce((order, key, position) => order || compareKeys(key, second[position]), 0);
  },
  compareTerms: (a, b) => compareKeys(keyOf(a), keyOf(b)),
};

/** Pages follow the order of the selector's index, and a cursor holds a position in that index. */
export async function pageStatements(
  reader: TermReader,
  terms: TermTable,
  requests: readonly StatementPageRequest[],
  indexes: IndexSet = PRESENT,
): Promise<PagedStatement[][]> {
  const pages = await lookUp<StatementRow>(
    reader,
    requests.map((request) => pageLookup(request, terms, indexes)),
  );
  return pages.map((rows, position) => {
    const { selector } = requests[position];
    const [signature, slots] = [signatureOf(selector), sortSlotsOf(selector)];
    return rows.map(statementOf).map((statement) => {
      const keys = slots.map((slot) => keyOf(statement[slot]));
      return { statement, cursor: Buffer.from(JSON.stringify([signature, ...keys])).toString('base64url') };
    });
  });
}

/** The slots of the index that follow those which the selector fixes. */
function sortSlotsOf(selector: Selector): readonly Slot[] {
  const { slots } = indexFor(testsFor(selector)[0]) ?? BY_SUBJECT;
  const firstOpen = slots.findIndex((slot) => !selector[slot]);
  return firstOpen < 0 ? ['id'] : slots.slice(firstOpen);
}

function pageLookup(
  { selector, after, descending, limit, subjects }: StatementPageRequest,
  terms: TermTable,
  indexes: IndexSet,
): Lookup {
  const slots = sortSlotsOf(selector);
  const order = pageOrder(descending);
  const keys = slots.map((slot) => `${slot} ${order.keyword}`).join(', ');
  const fields = SLOTS.join(', ');
  const ranges = (
    subjects ? [amongSubjects(selector, slots, order, indexes)] : rangesAfter(selector, slots, order, indexes)
  ).map((match) => `${match} RETURN ${STATEMENT_FIELDS}`);
  return {
    body: `CALL (request) {\n${ranges.join('\nUNION ALL\n')}\n}\nRETURN ${fields} ORDER BY ${keys} LIMIT $limit`,
    fields,
    orderBy: keys,
    request: {
      keys: keysOf(selector),
      after: after === undefined ? slots.map(() => order.start) : keysIn(after, selector),
      subjects: Array.from(subjects ?? [], (id) => keyOfId(terms, id)),
    },
    limit,
  };
}

/** Cypher cannot seek to a tuple, so "after (a, b)" is asked as "after a" and as "at a, and after b". */
function rangesAfter(selector: Selector, slots: readonly Slot[], order: PageOrder, indexes: IndexSet): string[] {
  const [comparisons, own] = testsFor(selector);
  const conditions = [...own, ...indexes.conditions];
  const index = indexFor(comparisons, indexes) ?? indexes.bySubject;
  if (selector.id)
    return [seek('s', comparisons, [...conditions, `request.keys.id ${order.follows} request.after[0]`], index)];
  return slots.map((_, last) => {
    const bounds = slots
      .slice(0, last + 1)
      .map((slot, at) => [slot, `${at === last ? order.follows : '='} request.after[${at}]`]);
    return `${seek('s', { ...comparisons, ...Object.fromEntries(bounds) }, conditions, index)}
      WITH s ORDER BY ${sortKeys('s', index.slots, order)} LIMIT $limit`;
  });
}

/** Reads all the matches of the request's subjects, as the index of the page's order may not lead to a subject. */
function amongSubjects(selector: Selector, slots: readonly Slot[], order: PageOrder, indexes: IndexSet): string {
  const [own, conditions] = testsFor(selector);
  const comparisons = { ...own, subject: '= wanted' };
  const isAfter = `[${propertiesOf('s', slots)}] ${order.follows} request.after`;
  return `UNWIND request.subjects AS wanted
    ${seek('s', comparisons, [...conditions, ...indexes.conditions, isAfter], indexFor(comparisons, indexes))}`;
}

/** Neo4j orders strings by code point, which is the order of their UTF-8 bytes. */
function compareKeys(a: string, b: string): number {
  return a === b ? 0 : Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function signatureOf(selector: Selector): string {
  const hash = createHash('sha256').update(JSON.stringify(keysOf(selector)));
  return hash.digest('base64url').slice(0, 8);
}

function keysIn(cursor: string, selector: Selector): string[] {
  const [signature, ...keys] = stringsIn(Buffer.from(cursor, 'base64url').toString());
  if (signature === signatureOf(selector) && keys.length === sortSlotsOf(selector).length) return keys;
  throw badInput('The cursor does not come from an earlier page of this list.');
}

function stringsIn(json: string): string[] {
  try {
    const value: unknown = JSON.parse(json);
    return Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : [];
  } catch {
    return [];
  }
}

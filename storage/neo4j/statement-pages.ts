import { createHash } from 'node:crypto';
import { badInput } from '../errors.js';
import { type Selector, SLOTS, type Slot } from '../statement.js';
import type { PagedStatement, StatementPageRequest } from '../store.js';
import { keyOf, NO_KEY } from './keys.js';
import { BY_SUBJECT, propertiesOf } from './layout.js';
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

/** Pages follow the order of the selector's index, and a cursor holds a place in that index. */
export async function pageStatements(
  reader: TermReader,
  requests: readonly StatementPageRequest[],
): Promise<PagedStatement[][]> {
  const pages = await lookUp<StatementRow>(reader, requests.map(pageLookup));
  return pages.map((rows, position) => {
    const { selector } = requests[position];
    const [signature, order] = [signatureOf(selector), orderOf(selector)];
    return rows.map(statementOf).map((statement) => {
      const place = order.map((slot) => keyOf(statement[slot]));
      return { statement, cursor: Buffer.from(JSON.stringify([signature, ...place])).toString('base64url') };
    });
  });
}

/** The slots of the index that follow those which the selector fixes. */
function orderOf(selector: Selector): readonly Slot[] {
  const { slots } = indexFor(testsFor(selector)[0]) ?? BY_SUBJECT;
  const firstOpen = slots.findIndex((slot) => !selector[slot]);
  return firstOpen < 0 ? ['id'] : slots.slice(firstOpen);
}

/** Cypher cannot seek to a tuple, so "after (a, b)" is asked as "a and after b" and "after a". */
function pageLookup({ selector, after, limit }: StatementPageRequest): Lookup {
  const [comparisons, conditions] = testsFor(selector);
  const index = indexFor(comparisons) ?? BY_SUBJECT;
  const order = orderOf(selector);
  const ranges = order.map((last, depth) => {
    const bounds = order
      .slice(0, depth + 1)
      .map((slot, at) => [slot, `${slot === last ? '>' : '='} request.after[${at}]`]);
    const displaced = bounds.filter(([slot]) => slot in comparisons).map(([slot]) => slot as Slot);
    const tests = displaced.map((slot) => `${propertiesOf('s', [slot])} ${comparisons[slot]}`);
    return `${seek('s', { ...comparisons, ...Object.fromEntries(bounds) }, [...conditions, ...tests], index)}
      WITH s ORDER BY ${propertiesOf('s', index.slots)} LIMIT $limit RETURN ${STATEMENT_FIELDS}`;
  });
  const fields = SLOTS.join(', ');
  const place = after === undefined ? order.map(() => NO_KEY) : placeOf(after, selector);
  return {
    body: `CALL (request) {\n${ranges.join('\nUNION ALL\n')}\n}\nRETURN ${fields} ORDER BY ${order.join(', ')} LIMIT $limit`,
    fields,
    request: { keys: keysOf(selector), after: place },
    limit,
  };
}

function signatureOf(selector: Selector): string {
  const hash = createHash('sha256').update(JSON.stringify(keysOf(selector)));
  return hash.digest('base64url').slice(0, 8);
}

function placeOf(cursor: string, selector: Selector): string[] {
  const [signature, ...place] = stringsIn(Buffer.from(cursor, 'base64url').toString());
  if (signature === signatureOf(selector) && place.length === orderOf(selector).length) return place;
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

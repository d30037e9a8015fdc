import { newRowNumbers } from '../../../core/columns/allocate.js';
import { type Column, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import type { Expression } from '../../algebra/algebra.js';
import type { Builtin } from '../../algebra/builtins.js';
import { type Batch, columnOf } from '../batch.js';
import type { Environment } from '../environment.js';

/** The rows of a batch that pass a filter, or nothing if their ids do not decide it for every row. */
type IdTest = (batch: Batch) => Uint32Array | undefined;

/** Whether a comparison holds when its left side is the less, when both are equal, and when it is the greater. */
type Outcomes = readonly [number, number, number];

const OUTCOMES: Partial<Record<Builtin, Outcomes>> = {
  '<': [1, 0, 0],
  '<=': [1, 1, 0],
  '=': [0, 1, 0],
  '!=': [1, 0, 1],
  '>=': [0, 1, 1],
  '>': [0, 0, 1],
};

/** Sets of tags, with a bit for each. */
const IRIS = (1 << Tag.iri) | (1 << Tag.minted);
const BLANK_NODES = 1 << Tag.blankNode;
const INTEGERS = 1 << Tag.integer;
const LITERALS = (1 << Tag.literal) | INTEGERS;
const NODES = IRIS | BLANK_NODES;
const UNBOUND_TAG = 1;
const KINDS: Partial<Record<Builtin, number>> = { ISIRI: IRIS, ISBLANK: BLANK_NODES, ISLITERAL: LITERALS };

/**
 * A condition that needs no decoding, as one loop over a batch: the kind of a term, the equality of nodes, and the order
 * of small integers. Sparqloscope's `filter-few-results` takes a fifth of the time.
 */
export function idTestOf(expression: Expression, environment: Environment): IdTest | undefined {
  const isNegated = expression.kind === 'call' && expression.name === '!';
  const test = isNegated ? expression.args[0] : expression;
  if (test.kind !== 'call' || test.args[0]?.kind !== 'variable') return undefined;
  const [{ name }, other] = [test.args[0], test.args[1]];
  const register = environment.registerOf(name);

  const kind = KINDS[test.name];
  if (kind !== undefined) return (batch) => withTags(columnOf(batch, register), isNegated ? ~kind : kind);

  const outcomes = isNegated ? undefined : OUTCOMES[test.name];
  if (!outcomes) return undefined;
  // A node equals only itself, but its id says nothing about its order.
  const decisive = test.name === '=' || test.name === '!=' ? NODES : 0;
  if (other.kind === 'variable') {
    const otherRegister = environment.registerOf(other.name);
    return (batch) => compareColumns(columnOf(batch, register), columnOf(batch, otherRegister), outcomes, decisive);
  }
  if (other.kind !== 'constant') return undefined;
  const id = environment.context.source.terms.idOf(other.term);
  const tag = 1 << tagOf(id);
  const comparable = tag === INTEGERS ? INTEGERS | decisive : tag & decisive ? ~UNBOUND_TAG : 0;
  return comparable === 0 ? undefined : (batch) => compareWith(columnOf(batch, register), id, outcomes, comparable);
}

function withTags(column: Column, tags: number): Uint32Array | undefined {
  const rows = newRowNumbers(column.length);
  let [count, seen] = [0, 0];
  for (let row = 0; row < column.length; row++) {
    const tag = tagOf(column[row]);
    seen |= 1 << tag;
    rows[count] = row;
    count += (tags >> tag) & 1;
  }
  return seen & UNBOUND_TAG ? undefined : rows.subarray(0, count);
}

function compareWith(column: Column, other: TermId, outcomes: Outcomes, comparable: number): Uint32Array | undefined {
  const [ifLess, ifEqual, ifGreater] = outcomes;
  const rows = newRowNumbers(column.length);
  let count = 0;
  for (let row = 0; row < column.length; row++) {
    const id = column[row];
    if (((comparable >> tagOf(id)) & 1) === 0) return undefined;
    rows[count] = row;
    count += (Number(id < other) & ifLess) | (Number(id === other) & ifEqual) | (Number(id > other) & ifGreater);
  }
  return rows.subarray(0, count);
}

/** Two bound ids are comparable if both are integers, or if one has a `decisive` tag. */
function compareColumns(left: Column, right: Column, outcomes: Outcomes, decisive: number): Uint32Array | undefined {
  const [ifLess, ifEqual, ifGreater] = outcomes;
  const rows = newRowNumbers(left.length);
  let count = 0;
  for (let row = 0; row < left.length; row++) {
    const a = left[row];
    const b = right[row];
    const tags = (1 << tagOf(a)) | (1 << tagOf(b));
    if (tags !== INTEGERS && ((tags & decisive) === 0 || (tags & UNBOUND_TAG) !== 0)) return undefined;
    rows[count] = row;
    count += (Number(a < b) & ifLess) | (Number(a === b) & ifEqual) | (Number(a > b) & ifGreater);
  }
  return rows.subarray(0, count);
}

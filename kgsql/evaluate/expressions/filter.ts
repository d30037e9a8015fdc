import { newRowNumbers } from '../../../core/columns/allocate.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, Tag, type TermId, tagOf, UNBOUND } from '../../../core/terms/term-id.js';
import type { Builtin } from '../../algebra/builtins.js';
import { compileCondition, truthOf } from '../../functions/compile.js';
import type { FilterFailure, FilterOperator } from '../../plan/operators.js';
import { type Batch, columnOf, type Operator, retain } from '../batch.js';
import type { Context } from '../context.js';
import type { Environment } from '../environment.js';
import { mapping } from '../streams.js';
import { type BoundComputation, columnComputer } from './computation.js';
import { undefinedFilter } from './undefined-filter.js';

const Verdict = { true: 1, undefined: -1 } as const;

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

export function filter(
  { ifUndefined, kept }: FilterOperator,
  spec: BoundComputation,
  environment: Environment,
): Operator {
  const { context } = environment;
  const condition = compileCondition(spec.expression, spec.scope);
  const whenUndefined = ifUndefined === 'keep' ? Verdict.true : Verdict.undefined;
  const verdictOn = (holds: boolean | undefined): number => (holds === undefined ? whenUndefined : Number(holds));
  const verdictsOf = columnComputer(spec, {
    ofRow: (row) => verdictOn(condition(row)),
    ofValue: (value) => verdictOn(truthOf(value, context.dialect)),
  });
  const selectByIds = integerSelector(spec, context);
  const select = async (batch: Batch): Promise<Uint32Array> => {
    const verdicts = await verdictsOf(batch);
    if (typeof ifUndefined === 'object' && verdicts.includes(Verdict.undefined)) {
      const row = valuesAt(batch, verdicts.indexOf(Verdict.undefined), ifUndefined, environment);
      throw undefinedFilter(spec.expression, environment.bindings.resolve(ifUndefined.text), row);
    }
    return trueRows(verdicts);
  };
  return mapping(async (batch) => retain(batch, selectByIds?.(batch) ?? (await select(batch)), kept));
}

function valuesAt(
  batch: Batch,
  row: number,
  { variables }: FilterFailure,
  environment: Environment,
): Map<string, Term | undefined> {
  const values = new Map<string, Term | undefined>();
  for (const name of variables) {
    const id = batch.columns[environment.registerOf(name)]?.[row] ?? UNBOUND;
    values.set(name, id === UNBOUND ? undefined : environment.context.source.terms.termOf(id));
  }
  return values;
}

/** Small integers sort as their ids do, so `?x < 5` needs no decoding on a batch that holds only such integers. */
function integerSelector(
  { expression, scope }: BoundComputation,
  { source }: Context,
): ((batch: Batch) => Uint32Array | undefined) | undefined {
  const outcomes = expression.kind === 'call' ? OUTCOMES[expression.name] : undefined;
  if (!outcomes || expression.kind !== 'call') return undefined;
  const [variable, constant] = expression.args;
  if (variable.kind !== 'variable' || constant.kind !== 'constant') return undefined;
  const register = scope.registerOf(variable.name);
  const bound = source.terms.idOf(constant.term);
  return tagOf(bound) === Tag.integer
    ? (batch) => compareIntegers(columnOf(batch, register), bound, outcomes)
    : undefined;
}

function compareIntegers(
  column: Column,
  bound: TermId,
  [ifLess, ifEqual, ifGreater]: Outcomes,
): Uint32Array | undefined {
  const rows = newRowNumbers(column.length);
  let count = 0;
  for (let row = 0; row < column.length; row++) {
    const id = column[row];
    if (tagOf(id) !== Tag.integer) return undefined;
    rows[count] = row;
    count += (Number(id < bound) & ifLess) | (Number(id === bound) & ifEqual) | (Number(id > bound) & ifGreater);
  }
  return rows.subarray(0, count);
}

function trueRows(verdicts: Column): Uint32Array {
  const rows = newRowNumbers(verdicts.length);
  let count = 0;
  for (let row = 0; row < verdicts.length; row++) if (verdicts[row] === Verdict.true) rows[count++] = row;
  return rows.subarray(0, count);
}

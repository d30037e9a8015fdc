import { newRowNumbers } from '../../../core/columns/allocate.js';
import { type Column, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import type { Builtin } from '../../algebra/builtins.js';
import { compileCondition, truthOf } from '../../functions/compile.js';
import { type Batch, columnOf, type Operator, retain } from '../batch.js';
import type { Context } from '../context.js';
import { mapping } from '../streams.js';
import { type Computation, columnComputer } from './computation.js';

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

/** What becomes of a row for which the condition is undefined. A function throws. */
export type IfUndefined = 'drop' | 'keep' | ((batch: Batch, row: number) => never);

export function filter(spec: Computation, ifUndefined: IfUndefined, context: Context): Operator {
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
    if (typeof ifUndefined === 'function' && verdicts.includes(Verdict.undefined)) {
      ifUndefined(batch, verdicts.indexOf(Verdict.undefined));
    }
    return trueRows(verdicts);
  };
  return mapping(async (batch) => retain(batch, selectByIds?.(batch) ?? (await select(batch)), spec.kept));
}

/** Small integers order as their ids do, so a batch of nothing else is compared with one without any decoding. */
function integerSelector(
  { expression, scope }: Computation,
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

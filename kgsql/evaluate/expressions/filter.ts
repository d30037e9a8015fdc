import { newRowNumbers } from '../../../core/columns/allocate.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, UNBOUND } from '../../../core/terms/term-id.js';
import { compileCondition, truthOf } from '../../functions/compile.js';
import type { FilterFailure, FilterOperator } from '../../plan/operators/operators.js';
import { type Batch, type Operator, retain } from '../batch.js';
import type { Environment } from '../environment.js';
import { mapping } from '../streams.js';
import { type BoundComputation, columnComputer } from './computation.js';
import { idTestOf } from './id-tests.js';
import { undefinedFilter } from './undefined-filter.js';

const Verdict = { true: 1, undefined: -1 } as const;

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
  const selectByIds = idTestOf(spec.expression, environment);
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

function trueRows(verdicts: Column): Uint32Array {
  const rows = newRowNumbers(verdicts.length);
  let count = 0;
  for (let row = 0; row < verdicts.length; row++) if (verdicts[row] === Verdict.true) rows[count++] = row;
  return rows.subarray(0, count);
}

import type { Algebra } from '../../../algebra/algebra.js';
import { distinct } from '../../../algebra/build.js';
import type { Equality } from '../../analysis/equalities.js';
import { unionOf } from '../../analysis/names.js';
import type { EqualTermsOperator } from '../../operators/operators.js';
import { planBinding } from '../expressions.js';
import { type PipelineBuilder, UNIT_ROW } from '../pipeline.js';
import { alsoNeeding, NO_LIMIT, type Planning, type RequiredProperties } from '../planning.js';

/** Binds the equality's unknown to each term that satisfies it and that `node`, which is joined next, could have. */
export function planEquality(
  { known, unknown, isOfTerms }: Equality,
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const name = known.kind === 'variable' ? known.name : registers.hiddenName('value');
  const rows =
    known.kind === 'variable' ? input : planBinding(name, known, input, alsoNeeding(required, [name]), planning);
  const listed = { needed: new Set([unknown]), repeatsMatter: true, limit: NO_LIMIT };
  const operator: EqualTermsOperator = {
    kind: 'equalTerms',
    known: registers.of(name),
    target: registers.of(unknown),
    key: registers.of(registers.hiddenName('key')),
    candidates: isOfTerms
      ? undefined
      : planning.plan(distinct(node, [unknown]), input.branch(UNIT_ROW), listed).build(),
    kept: registers.ofAll(required.needed),
  };
  const { certain, possible } = rows.properties;
  return rows.pipe(operator, { certain: unionOf(certain, [unknown]), possible: unionOf(possible, [unknown]) });
}

import { RDF } from '../../../../core/terms/vocabulary.js';
import type { Algebra, Expression, HasType, Operand } from '../../../algebra/algebra.js';
import { call, constant, distinct, exists, filter, join, pattern, union, variable } from '../../../algebra/build.js';
import { intersectionOf, unionOf } from '../../analysis/names.js';
import { namesOf } from '../../analysis/variables.js';
import { ANY_ROLE } from '../../rewrite/resolve-types.js';
import type { PipelineBuilder } from '../pipeline.js';
import { joinedWith, type Planning, type RequiredProperties } from '../planning.js';
import { graphNodes } from './repeat.js';

/**
 * Plans `[node type]` as a union of the stored `rdf:type` statements and the implied types: a statement's predicate
 * and a literal's datatype. An implied type matches once, however often it is stored as well.
 */
export function planHasType(
  hasType: HasType,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { node, type, roles = ANY_ROLE } = hasType;
  const any = (): Operand => variable(planning.registers.hiddenName('any'));
  const implied: Algebra[] = [];
  const notImplied: Expression[] = [];

  if (roles.predicate) {
    const statement = (): Algebra => ({ ...pattern(any(), type, any(), node), reading: 'types' });
    implied.push(statement());
    notImplied.push(call('!', exists(statement())));
  }
  if (roles.datatype) {
    const isLiteral = call('ISLITERAL', node);
    const isOfDatatype = hasType.isAnyLiteral
      ? isLiteral
      : call('&&', isLiteral, call('SAMETERM', call('DATATYPE', node), type));
    const isKnown = node.kind === 'constant' || input.properties.certain.has(node.name);
    const literals = isKnown ? filter(join([]), isLiteral) : literalsOfGraph(node.name, planning);
    implied.push(
      type.kind === 'constant'
        ? filter(literals, isOfDatatype)
        : { kind: 'extend', input: literals, variable: type.name, expression: call('DATATYPE', node) },
    );
    notImplied.push(call('!', isOfDatatype));
  }

  const stored = filter(pattern(node, constant(RDF.type), type), ...notImplied);
  const { certain, substituted } = input.properties;
  const seeingNode = input.assuming({ substituted: unionOf(substituted, intersectionOf(namesOf([node]), certain)) });
  const planned = planning.plan(union([stored, ...implied]), seeingNode, required);
  return planned.assuming({ ...joinedWith(input.properties, hasType, input.properties.rows), substituted });
}

function literalsOfGraph(name: string, planning: Planning): Algebra {
  return distinct(filter(graphNodes(name, planning), call('ISLITERAL', variable(name))), [name]);
}

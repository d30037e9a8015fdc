import { RDF } from '../../../core/terms/vocabulary.js';
import type { Algebra, Expression, HasType, Operand } from '../../algebra/algebra.js';
import { call, constant, distinct, exists, filter, join, pattern, union, variable } from '../../algebra/build.js';
import { intersectionOf, unionOf } from '../analysis/names.js';
import { namesOf } from '../analysis/variables.js';
import type { Pipeline } from './pipeline.js';
import { joinedWith, type Planning, type RequiredProperties } from './planning.js';
import { graphNodes } from './repeat.js';

/** A type that a node has by its nature matches once, however often it is stored as well. */
export function planHasType(
  hasType: HasType,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { node, type } = hasType;
  const roles = planning.rolesOf(hasType);
  const any = (): Operand => variable(planning.registers.hiddenName('any'));
  const natures: Algebra[] = [];
  const notByNature: Expression[] = [];

  if (roles.predicate) {
    natures.push(pattern(any(), type, any(), node));
    notByNature.push(call('!', exists(pattern(any(), type, any(), node))));
  }
  if (roles.datatype) {
    const isOfDatatype = call('&&', call('ISLITERAL', node), call('SAMETERM', call('DATATYPE', node), type));
    const isKnown = node.kind === 'constant' || input.properties.certain.has(node.name);
    const literals = isKnown ? filter(join([]), call('ISLITERAL', node)) : literalsOfGraph(node.name, planning);
    natures.push(
      type.kind === 'constant'
        ? filter(literals, isOfDatatype)
        : { kind: 'extend', input: literals, variable: type.name, expression: call('DATATYPE', node) },
    );
    notByNature.push(call('!', isOfDatatype));
  }

  const stored = filter(pattern(node, constant(RDF.type), type), ...notByNature);
  const { certain, substituted } = input.properties;
  const seeingNode = input.assuming({ substituted: unionOf(substituted, intersectionOf(namesOf([node]), certain)) });
  const planned = planning.plan(union([stored, ...natures]), seeingNode, required);
  return planned.assuming({ ...joinedWith(input.properties, hasType, input.properties.rows), substituted });
}

function literalsOfGraph(name: string, planning: Planning): Algebra {
  return distinct(filter(graphNodes(name, planning), call('ISLITERAL', variable(name))), [name]);
}

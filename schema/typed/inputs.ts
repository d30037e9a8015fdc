import {
  type EntityType,
  type FactType,
  isAnnotated,
  isLink,
  type Property,
} from '../../resolvers/typed/model/model.js';
import { inputNameOf } from './filters.js';
import { inputTypeOf } from './leaves.js';
import type { InputSpecs, Registry } from './registry.js';

/** For a new node, or a new fact about the enclosing node or fact. */
export function newInputOf(type: EntityType, registry: Registry): string {
  const name = inputNameOf(type);
  return registry.input(`${name}Input`, `A new \`${name}\`.`, () => newFields(type, registry));
}

/** For a new fact by itself. */
export function newFactInputOf(type: FactType, registry: Registry): string {
  return registry.input(`${type.inputName}CreateInput`, 'A new fact, and what it is about.', () => ({
    subject: { type: 'ID', isRequired: true, description: 'What it is about.' },
    ...newFields(type, registry),
  }));
}

export function patchOf(type: EntityType, registry: Registry): string {
  const description = 'Changes. What is left out stays, null clears, and a list replaces the whole list.';
  return registry.input(`${inputNameOf(type)}Patch`, description, () => {
    const properties = propertyFields(type, patchOf, () => false, registry);
    if (type.kind === 'class') return properties;
    const id = {
      type: 'ID',
      description: 'In a list: which fact is meant. Without it, the one with `value`, or a new one.',
    };
    return { id, ...valueFields(type, false, registry), ...properties };
  });
}

function newFields(type: EntityType, registry: Registry): InputSpecs {
  const own =
    type.kind === 'class'
      ? { id: { type: 'ID', description: 'Its IRI. Left out, a new one is made.' } }
      : valueFields(type, true, registry);
  return { ...own, ...propertyFields(type, newInputOf, hasOnlyOneForm, registry) };
}

function valueFields({ value: { type } }: FactType, isNew: boolean, registry: Registry): InputSpecs {
  const description = isNew ? 'The value.' : 'The value. Another one makes a new fact, without the old annotations.';
  return {
    value: { type: inputTypeOf(type, registry), isRequired: isNew && type.kind !== 'class', description },
    ...(type.kind === 'class' && {
      create: { type: newInputOf(type, registry), description: 'In place of `value`: a node to create and link to.' },
    }),
  };
}

function propertyFields(
  { properties }: EntityType,
  factInputOf: typeof newInputOf,
  isRequired: (property: Property) => boolean,
  registry: Registry,
): InputSpecs {
  const specs: InputSpecs = {};
  for (const property of properties) {
    const { name, description, type, isMany, facts } = property;
    if (!facts) continue;
    specs[name] = { type: inputTypeOf(type, registry), description, isList: isMany, isRequired: isRequired(property) };
    if (facts.isInverse || isRequired(property)) continue;
    const asFacts = `In place of \`${name}\`: its values as facts.`;
    specs[facts.name] = { type: factInputOf(facts.type, registry), description: asFacts, isList: true };
  }
  return specs;
}

/** GraphQL can insist on a required property only if its facts could say nothing that its bare value cannot. */
function hasOnlyOneForm({ isRequired, isPerLanguage, defaultValue, type, facts }: Property): boolean {
  const isBare = !isLink(type) && !isPerLanguage && facts !== undefined && !isAnnotated(facts.type);
  return isRequired && defaultValue === undefined && isBare;
}

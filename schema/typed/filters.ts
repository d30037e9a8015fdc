import { ANY_NODE, type EntityType, fieldsOf, isEntity, type ValueType } from '../../resolvers/typed/model/model.js';
import { isText } from '../../resolvers/typed/model/scalars.js';
import { inputTypeOf } from './leaves.js';
import type { InputSpecs, Registry } from './registry.js';

const IS_NULL = { type: 'Boolean', description: 'Whether there is no value. Every other test fails without one.' };

export function whereTypeOf(type: ValueType, registry: Registry): string {
  const name = `${inputNameOf(type)}Where`;
  const description = 'Tests that must all pass. One that is null, or whose variable is unset, is left out.';
  return registry.input(name, description, () => ({
    ...(isEntity(type) ? entityTests(type, name, registry) : valueTests(type, registry)),
    isNull: IS_NULL,
  }));
}

export function orderTypeOf(type: EntityType, registry: Registry): string {
  const description = 'A sort key: one field. Text sorts without regard to case and accents, and null comes last.';
  return registry.input(`${inputNameOf(type)}OrderBy`, description, () => {
    const specs: InputSpecs = { id: { type: 'SortDirection', description: 'By the id.' } };
    for (const { name, type: values, isMany } of fieldsOf(type)) {
      if (isMany) continue;
      specs[name] = {
        type: isEntity(values) ? orderTypeOf(values, registry) : 'SortDirection',
        description: `By \`${name}\`.`,
      };
    }
    return specs;
  });
}

export function inputNameOf(type: ValueType): string {
  if (type.kind === 'node') return 'ID';
  return type.kind === 'fact' ? type.inputName : type.name;
}

function listWhereTypeOf(type: ValueType, registry: Registry): string {
  return registry.input(`${inputNameOf(type)}ListWhere`, 'Tests of a field with many values.', () => {
    const where = whereTypeOf(type, registry);
    return {
      some: { type: where, description: 'At least one value passes. `some: {}` asks for any value.' },
      all: { type: where, description: 'No value fails. It is true if there is none.' },
      none: { type: where, description: 'No value passes. `none: {}` asks that there is none.' },
    };
  });
}

function entityTests(type: EntityType, ownName: string, registry: Registry): InputSpecs {
  const specs: InputSpecs = { id: { type: whereTypeOf(ANY_NODE, registry), description: 'Tests the id.' } };
  const add = (name: string, values: ValueType, isMany: boolean): void => {
    specs[name] = {
      type: (isMany ? listWhereTypeOf : whereTypeOf)(values, registry),
      description: `Tests \`${name}\`.`,
    };
  };
  for (const field of fieldsOf(type)) add(field.name, field.type, field.isMany);
  for (const { facts } of type.properties) if (facts) add(facts.name, facts.type, true);
  return {
    ...specs,
    and: { type: ownName, isList: true, description: 'It passes all of these.' },
    or: { type: ownName, isList: true, description: 'It passes at least one of these.' },
    not: { type: ownName, description: 'It fails this.' },
  };
}

function valueTests(values: ValueType, registry: Registry): InputSpecs {
  const type = values.name === 'Text' ? 'String' : inputTypeOf(values, registry);
  const isScalar = values.kind === 'scalar';
  return {
    eq: { type, description: 'It equals this.' },
    ne: { type, description: 'It differs from this.' },
    in: { type, isList: true, description: 'It equals one of these.' },
    notIn: { type, isList: true, description: 'It equals none of these.' },
    ...(isScalar &&
      values.name !== 'Boolean' && {
        lt: { type, description: 'It sorts before this.' },
        lte: { type, description: 'It does not sort after this.' },
        gt: { type, description: 'It sorts after this.' },
        gte: { type, description: 'It does not sort before this.' },
      }),
    ...(isScalar &&
      (isText(values) || values.name === 'Value') && {
        contains: { type: 'String', description: 'It contains this, ignoring case.' },
        startsWith: { type: 'String', description: 'It starts with this, ignoring case.' },
        endsWith: { type: 'String', description: 'It ends with this, ignoring case.' },
      }),
  };
}

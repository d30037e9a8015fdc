import type { InputFieldMap } from '@pothos/core';
import type { Connection } from '../../resolvers/listings/connection.js';
import { batched } from '../../resolvers/request/batch.js';
import { type EntityType, fieldsOf, isEntity, type ValueType } from '../../resolvers/typed/model/model.js';
import { isNumeric, type ScalarType, scalarNamed } from '../../resolvers/typed/model/scalars.js';
import { aggregatesOf, isAggregable } from '../../resolvers/typed/reading/aggregates.js';
import { defineConnection } from '../listings/connections.js';
import { orderTypeOf, whereTypeOf } from './filters.js';
import { outputTypeOf } from './leaves.js';
import type { FieldSpecs, Registry } from './registry.js';

export function connectionTypeOf(type: ValueType, registry: Registry): string {
  if (!isEntity(type)) return 'NodeConnection';
  const name = `${type.name}Connection`;
  return registry.need(name, () => {
    defineConnection(registry.builder, type.name);
    if (!fieldsOf(type).some(isAggregable)) return;
    const description = 'Totals over all the pages. Each is worked out only when it is asked for.';
    const resolve = (connection: Connection<unknown>): Connection<unknown> => connection;
    registry.extend(name, { aggregate: { type: aggregateTypeOf(type, registry), description, resolve } });
  });
}

export function listArgumentsOf(type: ValueType, registry: Registry): InputFieldMap {
  const { page, search } = registry.definitions.sharedArgs;
  return {
    ...registry.args({
      where: { type: whereTypeOf(type, registry), description: 'Only those that pass.' },
      ...(isEntity(type) && {
        orderBy: {
          type: orderTypeOf(type, registry),
          isList: true,
          description: 'The sort keys, the most significant first.',
        },
      }),
      offset: {
        type: 'Int',
        description: 'How many to skip. Cursors are faster, and do not shift as the graph changes.',
      },
    }),
    ...(type.kind !== 'fact' && search),
    ...page,
  };
}

function aggregateTypeOf(type: EntityType, registry: Registry): string {
  const name = `${type.name}Aggregate`;
  return registry.need(name, () => {
    const specs: FieldSpecs = {};
    for (const field of fieldsOf(type).filter(isAggregable)) {
      specs[field.name] = {
        type: totalsTypeOf(field.type, registry),
        description: `The totals of \`${field.name}\`.`,
        resolve: batched((connections: readonly Connection<unknown>[], _args, scope) =>
          aggregatesOf(field, connections, scope),
        ),
      };
    }
    registry.object(name, `Totals over a listing of \`${type.name}\`.`, specs);
  });
}

function totalsTypeOf(scalar: ScalarType, registry: Registry): string {
  const name = `${scalar.name}Aggregate`;
  return registry.need(name, () => {
    const type = outputTypeOf(scalar, registry);
    const wider = (exact: 'Integer' | 'Decimal'): string =>
      scalar.name === 'Float' || scalar.name === 'Decimal' ? type : outputTypeOf(scalarNamed(exact), registry);
    registry.object(name, 'Totals over the values of a field.', {
      count: { type: 'Int', description: 'How many values there are.' },
      min: { type, isNullable: true, description: 'The least; null if there is none.' },
      max: { type, isNullable: true, description: 'The greatest; null if there is none.' },
      ...(isNumeric(scalar) && {
        sum: { type: wider('Integer'), description: 'Their sum; 0 if there is none.' },
        avg: { type: wider('Decimal'), isNullable: true, description: 'Their mean; null if there is none.' },
      }),
    });
  });
}

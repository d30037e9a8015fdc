import type { GraphQLSchema } from 'graphql';
import type { Engine } from '../../kgsql/api.js';
import type { Shapes } from '../../kgsql/shapes/model.js';
import { buildModel } from '../../resolvers/typed/model/build-model.js';
import type { TypedModel } from '../../resolvers/typed/model/model.js';
import type { Subclasses } from '../../resolvers/typed/model/targets.js';
import type { SchemaModule } from '../definitions.js';
import { createSchema } from '../schema.js';
import { ObjectTypes } from './objects.js';
import { Registry } from './registry.js';
import { defineRootFields } from './root-fields.js';

export interface TypedSchema {
  readonly schema: GraphQLSchema;
  readonly notes: TypedModel['notes'];
}

/** The API with the types that the shapes give. Without any, it is `untyped` itself. */
export function createTypedSchema(
  engine: Engine,
  untyped: GraphQLSchema,
  shapes: Shapes,
  subclasses: Subclasses,
): TypedSchema {
  const model = buildModel(shapes, subclasses, namesIn(untyped));
  const isEmpty = model.classes.length + model.facts.length === 0;
  return { schema: isEmpty ? untyped : createSchema(engine, [typedModule(model)]), notes: model.notes };
}

function typedModule({ classes, facts }: TypedModel): SchemaModule {
  return (definitions) => {
    const registry = new Registry(definitions);
    const objects = new ObjectTypes(registry);
    for (const type of classes) objects.defineClass(type);
    for (const type of facts) registry.need(type.name, () => objects.defineFact(type));
    for (const type of [...classes, ...facts]) defineRootFields(type, registry);
    registry.finish();
  };
}

function namesIn(schema: GraphQLSchema): string[] {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const rootFields = roots.flatMap((root) => Object.keys(root?.getFields() ?? {}).map((field) => `${root}.${field}`));
  return [...Object.keys(schema.getTypeMap()), ...rootFields];
}

import { subscribeToCommits } from '../../resolvers/execution/live.js';
import type { Scope } from '../../resolvers/request/scope.js';
import { type EntityType, isAnnotated } from '../../resolvers/typed/model/model.js';
import { rootFieldsOf } from '../../resolvers/typed/model/names.js';
import { findInstance } from '../../resolvers/typed/reading/fields.js';
import { type ListArguments, listInstances } from '../../resolvers/typed/reading/listings.js';
import type { Input } from '../../resolvers/typed/writing/edit.js';
import { type Addressed, createEntity, deleteEntity, updateEntity } from '../../resolvers/typed/writing/mutations.js';
import { connectionTypeOf, listArgumentsOf } from './connections.js';
import { newFactInputOf, newInputOf, patchOf } from './inputs.js';
import type { FieldSpecs, InputSpecs, Registry } from './registry.js';

const ID: InputSpecs = {
  id: { type: 'ID', isRequired: true, description: 'An IRI, a prefixed name or a blank node label.' },
};

const ADDRESS: InputSpecs = {
  ...ID,
  ifVersion: { type: 'Int', description: 'The `version` that was read. If it is stale, this fails with `CONFLICT`.' },
};

const LIVE = {
  extensions: { isLive: true },
  subscribe: (_root: unknown, _args: unknown, scope: Scope) => subscribeToCommits(scope),
};

export function defineRootFields(type: EntityType, registry: Registry): void {
  const mutationName = type.kind === 'class' ? type.name : type.mutationName;
  if (mutationName !== undefined) registry.mutations(mutationsOf(type, mutationName, registry));
  // A fact without annotations is reached through its subject.
  if (type.kind === 'fact' && !isAnnotated(type)) return;
  registry.queries(queriesOf(type, '', registry));
  registry.subscriptions(queriesOf(type, ' It is sent now, and again whenever the answer changes.', registry), LIVE);
}

function queriesOf(type: EntityType, addition: string, registry: Registry): FieldSpecs {
  const { name } = type;
  const { one, list } = rootFieldsOf(name);
  return {
    [one]: {
      type: name,
      isNullable: true,
      description: `The \`${name}\` with this id, or null.${addition}`,
      args: registry.args(ID),
      resolve: (_root, { id }: Addressed, scope) => findInstance(type, id, scope),
    },
    [list]: {
      type: connectionTypeOf(type, registry),
      description: `Each \`${name}\` that meets all the arguments.${addition}`,
      args: listArgumentsOf(type, registry),
      resolve: (_root, args: ListArguments, scope) => listInstances(type, args, scope),
    },
  };
}

function mutationsOf(type: EntityType, name: string, registry: Registry): FieldSpecs {
  const names = rootFieldsOf(name);
  const input = type.kind === 'class' ? newInputOf(type, registry) : newFactInputOf(type, registry);
  // An input type must have a field.
  const canChange = type.kind === 'fact' || type.properties.some(({ facts }) => facts);
  return {
    [names.create]: {
      type: type.name,
      isNullable: true,
      description: `Creates a \`${name}\`, with all that the input nests.`,
      args: registry.args({ input: { type: input, isRequired: true, description: 'What to create.' } }),
      resolve: (_root, args: { input: Input }, scope) => createEntity(type, args.input, scope),
    },
    ...(canChange && {
      [names.update]: {
        type: type.name,
        isNullable: true,
        description: `Changes a \`${name}\`. A changed value is a new fact, and one that the patch repeats keeps its fact.`,
        args: registry.args({
          ...ADDRESS,
          patch: { type: patchOf(type, registry), isRequired: true, description: 'What to change.' },
        }),
        resolve: (_root: unknown, args: Addressed & { patch: Input }, scope: Scope) => updateEntity(type, args, scope),
      },
    }),
    [names.delete]: {
      type: removalType(registry),
      isNullable: true,
      description: `Deletes a \`${name}\`, with its statements, the links to it, and their annotations.`,
      args: registry.args(ADDRESS),
      resolve: (_root, args: Addressed, scope) => deleteEntity(type, args, scope),
    },
  };
}

function removalType(registry: Registry): string {
  return registry.need('Removal', () =>
    registry.object('Removal', 'What a typed deletion removed.', {
      id: { type: 'ID', description: 'The id of the node or the fact, so that a cache can evict it.' },
      deleted: { type: 'Int', description: 'How many statements went with it.' },
    }),
  );
}

import { deletePrefix, listPrefixes, type Prefix, setPrefix } from '../resolvers/prefixes.js';
import type { Definitions } from './definitions.js';

export function definePrefixes({ builder }: Definitions): void {
  const PrefixRef = builder.objectRef<Prefix>('Prefix').implement({
    description: 'An abbreviation that ids and KGSQL commands may use without declaring it.',
    fields: (t) => ({
      prefix: t.exposeString('prefix', { description: 'Its name, without the colon; empty for `:`.' }),
      namespace: t.exposeString('namespace', { description: 'The IRI that it stands for.' }),
      isStored: t.exposeBoolean('isStored', { description: 'False for one that is built in, such as `rdf`.' }),
    }),
  });

  const prefixArgument = builder.args((t) => ({
    prefix: t.string({ required: true, description: 'Its name, with or without the colon.' }),
  }));

  builder.queryField('prefixes', (t) =>
    t.field({
      type: [PrefixRef],
      description: 'The prefixes in force, by name.',
      resolve: (_root, _args, scope) => listPrefixes(scope),
    }),
  );

  builder.mutationFields((t) => ({
    setPrefix: t.field({
      type: PrefixRef,
      nullable: true,
      description: 'Stores a prefix, in place of any of that name. No statement changes.',
      args: { ...prefixArgument, namespace: t.arg.string({ required: true, description: 'An absolute IRI.' }) },
      resolve: (_root, args, scope) => setPrefix(args, scope),
    }),
    deletePrefix: t.boolean({
      nullable: true,
      description: 'Removes a stored prefix, and tells whether there was one. No statement changes.',
      args: prefixArgument,
      resolve: (_root, { prefix }, scope) => deletePrefix(prefix, scope),
    }),
  }));
}

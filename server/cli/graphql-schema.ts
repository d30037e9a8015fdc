import { Command } from 'commander';
import { holdsStore } from '../../storage/open.js';
import { print, warn } from './output.js';
import { addStoreOptions, type StoreOptions, storeLocation, withEngine } from './store-options.js';

export function graphqlSchemaCommand(): Command {
  return addStoreOptions(new Command('graphql-schema'))
    .description("print the GraphQL schema, with the types that the store's shapes give")
    .action(printGraphqlSchema);
}

async function printGraphqlSchema(options: StoreOptions): Promise<void> {
  const { printSchema } = await import('graphql');
  const { SchemaFollower } = await import('../../schema/typed/schema-follower.js');
  const location = storeLocation(options);
  // A mistyped folder would give the untyped schema, and code generated from that would lack every class.
  if ('data' in location && !holdsStore(location.data))
    warn(`There was no store in ${location.data}, so there are no shapes.`);
  await withEngine(
    options,
    async (engine) => {
      const follower = new SchemaFollower(engine);
      await follower.refresh();
      const { schema, notes } = follower.known;
      for (const note of notes) warn(note);
      await print([`${printSchema(schema)}\n`]);
    },
    { readOnly: true },
  );
}

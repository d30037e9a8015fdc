import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buildSchema } from 'graphql';
import { createYoga } from 'graphql-yoga';

/** Yoga with the service's schema, answering from the constant objects in a file: GraphQL's cost with no store. */

const [file, port] = process.argv.slice(2);
const answer: Record<string, unknown> = JSON.parse(readFileSync(file, 'utf8'));

const schema = buildSchema(readFileSync(new URL('../../schema/schema.graphql', import.meta.url), 'utf8'));
for (const field of Object.values(schema.getQueryType()?.getFields() ?? {})) field.resolve = () => answer[field.name];

createServer(createYoga({ schema, logging: false })).listen(Number(port), '127.0.0.1');

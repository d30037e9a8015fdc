#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, InvalidArgumentError } from 'commander';
import { KgsqlError, messageOf } from '../core/runtime/errors.js';
import { checkCommand } from './cli/check.js';
import { compactCommand } from './cli/compact.js';
import { exportCommand } from './cli/export.js';
import { graphqlSchemaCommand } from './cli/graphql-schema.js';
import { importCommand } from './cli/import.js';
import { logCommand } from './cli/log.js';
import { queryCommand } from './cli/query.js';
import { serveCommand } from './cli/serve.js';
import { shapesCommand } from './cli/shapes.js';
import { validateCommand } from './cli/validate.js';

function program(): Command {
  const { version, description } = createRequire(import.meta.url)('kgsql/package.json');
  const kgsql = new Command('kgsql').description(description).version(version);
  for (const command of [
    serveCommand(),
    queryCommand(),
    importCommand(),
    exportCommand(),
    shapesCommand(),
    validateCommand(),
    logCommand(),
    compactCommand(),
    graphqlSchemaCommand(),
    checkCommand(),
  ]) {
    kgsql.addCommand(command.showHelpAfterError(`"kgsql ${command.name()} --help" lists the flags.`));
  }
  return kgsql;
}

/** User errors and system errors are one line. Only an internal error shows its stack. */
function describe(error: unknown): string {
  if (error instanceof KgsqlError) return `${error.code}: ${error.message}`;
  if (error instanceof InvalidArgumentError || (error instanceof Error && 'syscall' in error)) {
    return `error: ${error.message}`;
  }
  return `Internal error, please report it: ${(error instanceof Error && error.stack) || messageOf(error)}`;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // The reader, such as `head`, has closed the pipe because it has read enough.
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`${describe(error)}\n`);
  process.exit(1);
});

try {
  await program().parseAsync();
} catch (error) {
  process.stderr.write(`${describe(error)}\n`);
  process.exitCode = 1;
}

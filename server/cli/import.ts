import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { badInput, KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { LIMITS } from '../../core/runtime/limits.js';
import { FORMAT_FLAGS, IMPORT_FORMATS } from '../../formats/import/import-formats.js';
import { type ImportInput, inputsAt } from '../../formats/import/import-input.js';
import type { ImportOptions } from '../../formats/import/stage-files.js';
import { type Flag, parseIri } from '../../formats/readers/flag.js';
import type { Engine } from '../../kgsql/api.js';
import { holdsStore } from '../../storage/open.js';
import { describeImport, ImportDisplay } from './import-display.js';
import { addAuthorshipOptions, amountParser } from './options.js';
import { print } from './output.js';
import { addStoreOptions, type StoreOptions, storeLocation, withEngine } from './store-options.js';

interface ImportFlags extends ImportOptions, StoreOptions {
  readonly base?: string;
  readonly context?: readonly string[];
  readonly allowRemote?: readonly string[];
}

export function importCommand(): Command {
  const command = new Command('import')
    .description('load RDF, CSV, JSON or a kgsql export')
    .argument('[files...]', 'files, folders or archives, which may be compressed; "-" or none is standard input')
    .addOption(
      new Option('--format <format>', 'default: from the name, else from the content').choices(
        IMPORT_FORMATS.map(({ name }) => name),
      ),
    )
    .option('--graph <iri>', 'the graph for statements that name none')
    .option('--replace', "remove what the same file's earlier import said and it no longer does")
    .option('--source-name <name>', "what --replace knows these files by (default: each file's path)")
    .option('--dry-run', 'show the counts and a few statements, and write nothing')
    .option('--skip-invalid', 'leave out bad lines and load the rest')
    .option('--encoding <name>', 'such as iso-8859-2 (default: detected)')
    .option(
      `${LIMITS.maxDecompressedSize.flag} <bytes>`,
      'the most that one file may unpack to, or "none" (default: from its size)',
      amountParser('bytes'),
    );
  addAuthorshipOptions(command);
  command
    .optionsGroup('RDF:')
    .option('--base <iri>', "the base of relative IRIs (default: the file's address)", argumentParser(parseIri))
    .option('--collapse-reification', 'make each rdf:Statement the id of the statement that it describes')
    .option('--merge-reifiers', 'make one edge of all the << >> and {| |} of a triple, as the older RDF-star did')
    .option('--context <url=file>', 'read the JSON-LD context with this address from a file; repeatable', collect)
    .option('--allow-remote <url>', 'fetch JSON-LD contexts from under this address; repeatable', collect)
    .action(runImport);
  for (const flag of FORMAT_FLAGS) command.addOption(optionOf(flag));
  return addStoreOptions(command);
}

async function runImport(paths: readonly string[], flags: ImportFlags): Promise<void> {
  const { data, neo4j, base, context, allowRemote, ...options } = flags;
  if (paths.length === 0 && process.stdin.isTTY) throw badInput('Name the files to import, or pipe one in.');
  const signal = interruption();
  const display = new ImportDisplay(process.stderr);
  const onWarning = (message: string): void => display.warn(message);
  const inputs: ImportInput[][] = [];
  for (const path of paths.length > 0 ? paths : ['-'])
    inputs.push(path === '-' ? [standardInput(signal)] : await inputsAt(path, { format: options.format, onWarning }));
  const { importFiles } = await import('../../formats/import/import-files.js');
  const { contextLoader, readContexts } = await import('./import-contexts.js');
  const contexts = context && (await readContexts(context));
  const loadContext = allowRemote && contextLoader(allowRemote, signal);
  await (options.dryRun ? withUntouchedStore : withEngine)({ data, neo4j }, async (engine) => {
    const report = await importFiles(engine, inputs.flat(), {
      ...options,
      baseIri: base,
      contexts,
      loadContext,
      signal,
      onSkip: (error) => display.skipped(error),
      onWarning,
      onProgress: (progress) => display.show(progress),
    }).finally(() => display.clear());
    await print([describeImport(report)]);
  });
}

/** Opens the store for reading. An embedded one that does not exist yet is not made: an empty one stands in for it. */
async function withUntouchedStore(options: StoreOptions, work: (engine: Engine) => Promise<void>): Promise<void> {
  const location = storeLocation(options);
  if (!('data' in location) || holdsStore(location.data)) return withEngine(options, work, { readOnly: true });
  const data = await mkdtemp(join(tmpdir(), 'kgsql-'));
  await withEngine({ data }, work).finally(() => rm(data, { recursive: true }));
}

function standardInput(signal: AbortSignal): ImportInput {
  signal.addEventListener('abort', () => process.stdin.on('error', () => {}).destroy(signal.reason));
  return { name: 'standard input', isAnonymous: true, open: () => process.stdin };
}

/** The first signal lets the import say what it stored. The second ends the process, as usual. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => controller.abort(new KgsqlError('CANCELLED', 'The import was interrupted.')));
  }
  return controller.signal;
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function optionOf({ usage, description, group, choices, repeatable, parse }: Flag): Option {
  const option = new Option(usage, repeatable ? `${description}; repeatable` : description).helpGroup(`${group}:`);
  if (choices) return option.choices(choices);
  if (repeatable) return option.argParser(collect);
  return parse ? option.argParser(argumentParser(parse)) : option;
}

/** Commander names the flag and its value only in an error of its own kind. */
function argumentParser<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

import { Command, InvalidArgumentError, Option } from 'commander';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import { isValidIri } from '../../core/terms/term.js';
import { IMPORT_FORMATS } from '../../formats/import/import-formats.js';
import { fileInput, type ImportInput } from '../../formats/import/import-input.js';
import type { ImportOptions } from '../../formats/import/stage-files.js';
import { COLUMN_TYPES, DATE_ORDERS, DECIMAL_MARKS } from '../../formats/readers/table/table-options.js';
import { describeImport, ImportDisplay } from './import-display.js';
import { print } from './output.js';
import { addStoreOptions, type StoreOptions, withEngine } from './store-options.js';

interface ImportFlags extends ImportOptions, StoreOptions {
  readonly base?: string;
  readonly allowRemote?: readonly string[];
}

export function importCommand(): Command {
  const command = new Command('import')
    .description('load RDF, CSV, JSON or a kgsql export')
    .argument('[files...]', 'may be gzipped; "-" or none is standard input')
    .addOption(new Option('--format <format>', 'default: from the name, else from the content').choices(IMPORT_FORMATS))
    .option('--graph <iri>', 'the graph for statements that name none')
    .option('--skip-invalid', 'leave out bad lines and load the rest')
    .option('--encoding <name>', 'such as iso-8859-2 (default: detected)')
    .optionsGroup('RDF:')
    .option('--base <iri>', "the base of relative IRIs (default: the file's address)", parseIri)
    .option('--collapse-reification', 'make each rdf:Statement the id of the statement that it describes')
    .option('--allow-remote <url>', 'fetch JSON-LD contexts from under this address; repeatable', collect)
    .optionsGroup('CSV and JSON:')
    .option('--type <name>', "the class of each row, or the predicate of each edge (default for CSV: the file's name)")
    .option('--key <column>', 'the column or member that names each row (default for CSV: id)')
    .option('--namespace <iri>', 'where names go (default: that of the prefix ":")', parseIri)
    .optionsGroup('CSV:')
    .option('--from <column[=class]>', 'make each row an edge that starts at the node with this key')
    .option('--to <column[=class]>', 'and ends at the node with this key')
    .option('--link <column[=class]>', 'a column that holds the keys of other nodes; repeatable', collect)
    .option('--column <column=type>', `${COLUMN_TYPES.join(', ')} (default: detected); repeatable`, collect)
    .option('--delimiter <character>', 'or "tab" (default: detected)', parseDelimiter)
    .option('--header-line <number>', 'the line that names the columns (default: detected)', parseLine)
    .addOption(new Option('--decimal <mark>', 'settles 1,234').choices(DECIMAL_MARKS))
    .addOption(new Option('--date-order <order>', 'settles 03/04/2021').choices(DATE_ORDERS))
    .action(runImport);
  return addStoreOptions(command);
}

async function runImport(paths: readonly string[], flags: ImportFlags): Promise<void> {
  const { data, neo4j, base, allowRemote, ...options } = flags;
  if (paths.length === 0 && process.stdin.isTTY) throw badInput('Name the files to import, or pipe one in.');
  const signal = interruption();
  const inputs = await Promise.all(
    (paths.length > 0 ? paths : ['-']).map((path) => (path === '-' ? standardInput(signal) : fileInput(path))),
  );
  const { importFiles } = await import('../../formats/import/import-files.js');
  const { contextLoader } = await import('./import-contexts.js');
  const loadContext = allowRemote && contextLoader(allowRemote, signal);
  const display = new ImportDisplay(process.stderr);
  await withEngine({ data, neo4j }, async (engine) => {
    const report = await importFiles(engine, inputs, {
      ...options,
      baseIri: base,
      loadContext,
      signal,
      onSkip: (error) => display.skipped(error),
      onWarning: (message) => display.warn(message),
      onProgress: (progress) => display.show(progress),
    }).finally(() => display.clear());
    await print([describeImport(report)]);
  });
}

function standardInput(signal: AbortSignal): ImportInput {
  signal.addEventListener('abort', () => process.stdin.on('error', () => {}).destroy(signal.reason));
  return { name: 'standard input', open: () => process.stdin };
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

function parseIri(text: string): string {
  if (isValidIri(text)) return text;
  throw new InvalidArgumentError('Give a full IRI, such as http://example.org/.');
}

function parseDelimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw new InvalidArgumentError('Give one character, or "tab".');
}

function parseLine(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Lines are counted from 1.');
}

import { Command, Option } from 'commander';
import { badInput } from '../../core/runtime/errors.js';
import { localNameOf } from '../../core/terms/term.js';
import { alignedLines } from '../../formats/results/table.js';
import type { ReportFormat } from '../../formats/shapes/report.js';
import type { ShapesFile } from '../../formats/shapes/shapes-file.js';
import type { Reader } from '../../kgsql/api.js';
import { formatPath } from '../../kgsql/shapes/model.js';
import type { ValidationResult } from '../../kgsql/shapes/validate/results.js';
import { shapeAbbreviator } from '../../kgsql/shapes/vocabulary.js';
import { holdsStore } from '../../storage/open.js';
import { counted, print, warn } from './output.js';
import { loadShapesFile, WHOLE_STORE_LIMITS } from './shapes.js';
import { addStoreOptions, type StoreOptions, storeLocation, withEngine } from './store-options.js';

/** A table is held in memory to align it. The other formats stream. */
const MAX_TABLE_ROWS = 1000;

interface ValidateFlags extends StoreOptions {
  readonly shapes?: string;
  readonly format: ReportFormat | 'table';
}

type Results = AsyncIterable<readonly ValidationResult[]>;

export function validateCommand(): Command {
  const command = new Command('validate')
    .description('check the data against shapes, and exit with 1 if it does not conform')
    .option('--shapes <file>', "SHACL shapes to use in place of the store's, or - for standard input")
    .addOption(
      new Option('--format <format>', 'of the report').choices(['table', 'turtle', 'ntriples']).default('table'),
    )
    .action(runValidate);
  return addStoreOptions(command);
}

async function runValidate(flags: ValidateFlags): Promise<void> {
  const location = storeLocation(flags);
  // A mistyped folder must not pass for data that conforms.
  if ('data' in location && !holdsStore(location.data)) throw badInput(`There is no store in ${location.data}.`);
  const file = flags.shapes === undefined ? undefined : await loadShapesFile(flags.shapes);
  await withEngine(
    flags,
    async (engine) => {
      const reader = await engine.read({ frozen: true, limits: WHOLE_STORE_LIMITS });
      await report(reader, file, flags.format).finally(() => reader.close());
    },
    { readOnly: true },
  );
}

async function report(reader: Reader, file: ShapesFile | undefined, format: ValidateFlags['format']): Promise<void> {
  const { storedShapes } = await import('../../kgsql/shapes/stored-shapes.js');
  const { validate } = await import('../../kgsql/shapes/validate/validate.js');
  const shapes = file?.shapes ?? (await storedShapes(reader));
  if (!file && shapes.all.length === 0)
    warn('The store has no shapes, so any data conforms. --shapes names a file of them.');
  else if (shapes.targeted.length === 0) warn('No active shape has a target, so any data conforms.');
  const prefixes = new Map([...(file?.prefixes ?? []), ...(await reader.prefixes())]);

  async function* results(): Results {
    for await (const batch of validate(reader, shapes, prefixes)) {
      process.exitCode = 1;
      yield batch;
    }
  }
  if (format === 'table') return printTable(results(), prefixes);
  const { writeReport } = await import('../../formats/shapes/report.js');
  await print(writeReport(results(), format, prefixes));
}

async function printTable(batches: Results, prefixes: ReadonlyMap<string, string>): Promise<void> {
  const abbreviate = shapeAbbreviator(prefixes);
  const cellsOf = ({ severity, node, path, message }: ValidationResult): string[] =>
    [localNameOf(severity), abbreviate(node), path ? formatPath(path, abbreviate) : '', message].map((cell) =>
      cell.replace(/\p{Cc}/gu, ' '),
    );
  const rows: string[][] = [];
  let count = 0;
  for await (const results of batches) {
    count += results.length;
    rows.push(...results.slice(0, MAX_TABLE_ROWS - rows.length).map(cellsOf));
  }
  if (count === 0) return print(['The data conforms.\n']);
  const rest = count > rows.length ? ` These are the first ${rows.length}, and --format turtle gives all.` : '';
  const verdict = `The data does not conform: ${counted(count, 'result')}.${rest}`;
  await print([...alignedLines(['severity', 'node', 'path', 'message'], rows), verdict].map((line) => `${line}\n`));
}

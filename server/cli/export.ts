import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { badInput, KgsqlError, messageOf } from '../../core/runtime/errors.js';
import type { ExportFormat } from '../../formats/export/export-store.js';
import type { ExportedFile, PropertyGraphFormat } from '../../formats/export/property-graph/export-property-graph.js';
import { RDF_FORMATS } from '../../formats/rdf-formats.js';
import type { AdminFile } from '../../storage/neo4j/admin-export.js';
import { holdsStore } from '../../storage/open.js';
import { asOfOption } from './options.js';
import { print, warn } from './output.js';
import { addStoreOptions, type StoreOptions, storeLocation, withWholeStore } from './store-options.js';

interface ExportFlags extends StoreOptions {
  readonly format: ExportFormat | PropertyGraphFormat | 'neo4j-admin';
  readonly output?: string;
  readonly graph?: string;
  readonly asOf?: string;
  readonly history?: boolean;
}

export function exportCommand(): Command {
  const formats = ['kgsql', ...RDF_FORMATS.map(({ name }) => name), 'graphml', 'neo4j-csv', 'neo4j-admin'];
  const command = new Command('export')
    .description('write the store to standard output')
    .addOption(new Option('--format <format>', 'only kgsql loses nothing').choices(formats).default('kgsql'))
    .option('--graph <iri>', 'only this graph, or "default" for the default graph')
    .option('--output <folder>', 'for neo4j-csv and neo4j-admin: where their files go')
    .addOption(asOfOption())
    .addOption(new Option('--history', 'a full backup, with every commit that is kept').conflicts(['graph', 'asOf']))
    .action(runExport);
  return addStoreOptions(command);
}

async function runExport(flags: ExportFlags): Promise<void> {
  const { exportStore } = await import('../../formats/export/export-store.js');
  const { graphNamed } = await import('../../formats/readers/names.js');
  const { format, output } = flags;
  if (format === 'neo4j-csv' && output === undefined)
    throw badInput('neo4j-csv is two files, nodes.csv and relationships.csv. --output names their folder.');
  if (format === 'neo4j-admin' && output === undefined)
    throw badInput('neo4j-admin is several files. --output names their folder.');
  if (format === 'neo4j-admin' && flags.graph !== undefined)
    throw badInput('neo4j-admin holds every graph of the store, so it takes no --graph.');
  if (format !== 'neo4j-csv' && format !== 'neo4j-admin' && output !== undefined)
    throw badInput(`--output is for neo4j-csv and neo4j-admin. ${format} goes to standard output: redirect it with >.`);
  if (flags.history && format !== 'kgsql')
    throw badInput(`Only the kgsql format can hold a history, and ${format} cannot.`);
  const location = storeLocation(flags);
  // The backup of a mistyped folder must not pass for a good one.
  if ('data' in location && !holdsStore(location.data))
    warn(`There was no store in ${location.data}, so this export is empty.`);
  await withWholeStore(flags, flags, async (reader) => {
    if (flags.history) return print((await import('../../formats/backup/write-backup.js')).writeBackup(reader));
    if (format === 'neo4j-admin') {
      const { exportForAdmin } = await import('../../storage/neo4j/admin-export.js');
      return writeFolder(output as string, exportForAdmin(reader.snapshot, reader.budget));
    }
    const graph =
      flags.graph === 'default'
        ? null
        : flags.graph === undefined
          ? undefined
          : graphNamed(flags.graph, await reader.prefixes());
    const options = { graph, onWarning: warn };
    if (format !== 'graphml' && format !== 'neo4j-csv') return await print(exportStore(reader, format, options));
    const { exportPropertyGraph } = await import('../../formats/export/property-graph/export-property-graph.js');
    const files = exportPropertyGraph(reader, format, options);
    if (output !== undefined) return await writeFolder(output, files);
    for await (const { pieces } of files) for (const piece of pieces) await print([piece]);
  });
}

/** The files get their names only when all are complete, so a failure leaves an earlier export as it was. */
async function writeFolder(folder: string, files: AsyncIterable<ExportedFile | AdminFile>): Promise<void> {
  const paths: string[] = [];
  const partial = (path: string): string => `${path}.${process.pid}.partial`;
  try {
    await mkdir(folder, { recursive: true });
    for await (const { name, pieces } of files) {
      paths.push(join(folder, name));
      await writeFile(partial(join(folder, name)), pieces);
    }
    for (const path of paths) await rename(partial(path), path);
  } catch (error) {
    await Promise.allSettled(paths.map((path) => rm(partial(path))));
    throw error instanceof KgsqlError
      ? error
      : badInput(`${folder}: The export cannot be written (${messageOf(error)}).`);
  }
}

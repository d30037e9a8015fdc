import { Command, Option } from 'commander';
import type { ExportFormat } from '../../formats/export/export-store.js';
import { RDF_FORMATS } from '../../formats/rdf-formats.js';
import { holdsStore } from '../../storage/open.js';
import { print, warn } from './output.js';
import { addStoreOptions, type StoreOptions, storeLocation, withEngine } from './store-options.js';

interface ExportFlags extends StoreOptions {
  readonly format: ExportFormat;
  readonly graph?: string;
}

export function exportCommand(): Command {
  const formats = ['kgsql', ...RDF_FORMATS.map(({ name }) => name)];
  const command = new Command('export')
    .description('write the store to standard output')
    .addOption(new Option('--format <format>', 'only kgsql loses nothing').choices(formats).default('kgsql'))
    .option('--graph <iri>', 'only this graph, or "default" for the default graph')
    .action(runExport);
  return addStoreOptions(command);
}

async function runExport(flags: ExportFlags): Promise<void> {
  const { exportStore } = await import('../../formats/export/export-store.js');
  const { graphNamed } = await import('../../formats/readers/names.js');
  const location = storeLocation(flags);
  // The backup of a mistyped folder must not pass for a good one.
  if ('data' in location && !holdsStore(location.data))
    warn(`There was no store in ${location.data}, so this export is empty.`);
  await withEngine(
    flags,
    async (engine) => {
      const reader = await engine.read({ frozen: true, limits: { timeout: Infinity, maxMemory: Infinity } });
      try {
        const graph =
          flags.graph === 'default'
            ? null
            : flags.graph === undefined
              ? undefined
              : graphNamed(flags.graph, await reader.prefixes());
        await print(exportStore(reader, flags.format, { graph, onWarning: warn }));
      } finally {
        await reader.close();
      }
    },
    { readOnly: true },
  );
}

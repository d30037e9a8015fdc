import { Command, Option } from 'commander';
import type { ExportFormat } from '../../formats/export/export-store.js';
import { RDF_FORMATS } from '../../formats/rdf-formats.js';
import { print } from './output.js';
import { addStoreOptions, type StoreOptions, withEngine } from './store-options.js';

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
  await withEngine(flags, async (engine) => {
    const reader = await engine.read({ frozen: true, limits: { timeout: Infinity, maxMemory: Infinity } });
    try {
      const graph =
        flags.graph === 'default'
          ? null
          : flags.graph === undefined
            ? undefined
            : graphNamed(flags.graph, await reader.prefixes());
      const onWarning = (message: string): void => console.error(`warning: ${message}`);
      await print(exportStore(reader, flags.format, { graph, onWarning }));
    } finally {
      await reader.close();
    }
  });
}

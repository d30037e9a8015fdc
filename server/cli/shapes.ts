import { Command } from 'commander';
import { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { ShapesFile } from '../../formats/shapes/shapes-file.js';
import type { Engine } from '../../kgsql/api.js';
import { counted, print, warn } from './output.js';
import { addStoreOptions, type StoreOptions, withEngine } from './store-options.js';

/** Checking a whole store takes as long as it takes, as an import does. */
export const WHOLE_STORE_LIMITS = { timeout: Infinity, maxMemory: Infinity };

export function shapesCommand(): Command {
  const set = new Command('set')
    .description('replace the shapes, unless the data breaks the new ones')
    .argument('<file>', 'SHACL shapes in any RDF format, or - for standard input; an empty file removes the shapes')
    .action(runSet);
  const draft = new Command('draft').description('print shapes that the present data satisfies').action(runDraft);
  return new Command('shapes')
    .description('manage the shapes that guard the graph')
    .addCommand(addStoreOptions(draft))
    .addCommand(addStoreOptions(set));
}

export async function loadShapesFile(path: string): Promise<ShapesFile> {
  const { inputsAt } = await import('../../formats/import/import-input.js');
  const { readShapesFile } = await import('../../formats/shapes/shapes-file.js');
  const [input] = path === '-' ? [{ name: 'standard input', open: () => process.stdin }] : await inputsAt(path);
  if (!input || 'folder' in input) throw badInput(`${path} is a folder. The shapes must be in one file.`);
  return readShapesFile(input, new Budget({ ...DEFAULT_LIMITS, ...WHOLE_STORE_LIMITS }));
}

async function runDraft(options: StoreOptions): Promise<void> {
  const { draftShapes } = await import('../../kgsql/shapes/draft/draft-shapes.js');
  const printDraft = async (engine: Engine): Promise<void> => {
    const reader = await engine.read({ frozen: true, limits: WHOLE_STORE_LIMITS });
    const draft = await draftShapes(reader).finally(() => reader.close());
    // An empty file would remove the stored shapes.
    if (draft === '')
      throw badInput('There is nothing to draft: no node in this store has a class (rdf:type) or an annotation.');
    await print([draft]);
  };
  await withEngine(options, printDraft, { readOnly: true });
}

async function runSet(path: string, options: StoreOptions): Promise<void> {
  const { replaceShapes } = await import('../../formats/shapes/shapes-file.js');
  const file = await loadShapesFile(path);
  const { all, targeted } = file.shapes;
  await withEngine(options, async (engine) => {
    const { warnings } = await engine.commit((writer) => replaceShapes(writer, file), { limits: WHOLE_STORE_LIMITS });
    for (const warning of warnings) warn(warning);
    if (all.length > 0 && targeted.length === 0) warn('None of the shapes has a target, so they guard nothing.');
    await print([
      all.length === 0
        ? 'The store has no shapes now.\n'
        : `Set ${counted(all.length, 'shape')}, ${targeted.length} with a target.\n`,
    ]);
  });
}

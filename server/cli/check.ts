import { Command } from 'commander';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { counted, print } from './output.js';
import { addStoreOptions, checkStoreExists, NO_LIMITS, type StoreOptions, withEngine } from './store-options.js';

export function checkCommand(): Command {
  return addStoreOptions(new Command('check'))
    .description("verify a store's indexes and its commit log against each other")
    .action(async (options: StoreOptions) => {
      checkStoreExists(options);
      await withEngine(
        options,
        async ({ store }) => {
          const { statements, faults } = await store.check(new Budget({ ...DEFAULT_LIMITS, ...NO_LIMITS }));
          const verdict = faults.length === 0 ? 'no faults' : counted(faults.length, 'fault');
          await print(
            [...faults, `Checked ${counted(statements, 'statement')}: ${verdict}.`].map((line) => `${line}\n`),
          );
          if (faults.length > 0) process.exitCode = 1;
        },
        { readOnly: true },
      );
    });
}

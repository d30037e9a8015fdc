import { Command } from 'commander';
import { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { holdsStore } from '../../storage/open.js';
import { counted, print } from './output.js';
import { addStoreOptions, type StoreOptions, storeLocation, withEngine } from './store-options.js';

const UNLIMITED = { ...DEFAULT_LIMITS, timeout: Number.POSITIVE_INFINITY, maxMemory: Number.POSITIVE_INFINITY };

export function checkCommand(): Command {
  return addStoreOptions(new Command('check'))
    .description("verify a store's indexes against each other")
    .action(async (options: StoreOptions) => {
      const location = storeLocation(options);
      // Opening would make an empty store, and report a mistyped folder as sound.
      if ('data' in location && !holdsStore(location.data)) {
        throw badInput(`There is no store in ${location.data}.`);
      }
      await withEngine(
        options,
        async ({ store }) => {
          const { statements, faults } = await store.check(new Budget(UNLIMITED));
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

import type { TableOptions } from '../readers/table/table-options.js';
import type { Intake } from '../staging/intake.js';
import type { ImportFormat } from './import-formats.js';

const RECORD_FLAGS = ['type', 'key', 'namespace'] as const;
const COLUMN_FLAGS = ['from', 'to', 'link', 'column'] as const;

/** A warning and no error, as the flags may be meant for another file of the same import. */
export function warnOfIdleFlags(format: ImportFormat, intake: Intake, options: TableOptions): void {
  if (format === 'csv') return;
  const foreign = format === 'json' || format === 'jsonl' ? COLUMN_FLAGS : [...RECORD_FLAGS, ...COLUMN_FLAGS];
  const idle = foreign.filter((flag) => options[flag]?.length).map((flag) => `--${flag}`);
  if (idle.length > 0) intake.warn(`This is read as ${format}, which ignores ${idle.join(', ')}.`);
}

import type { KgsqlError } from '../../core/runtime/errors.js';
import type { ImportReport } from '../../formats/import/import-files.js';
import type { ImportProgress } from '../../formats/import/stage-files.js';
import { counted } from './output.js';

const REFRESH_MS = 200;
const MAX_SKIPS_SHOWN = 100;
const ERASE_LINE = '\r\x1b[K';

/** What an import says while it runs: warnings, the lines that it skips and, on a terminal, how far it is. */
export class ImportDisplay {
  #shownAt = performance.now();
  #isShowing = false;
  #skips = 0;

  constructor(private readonly output: { readonly isTTY?: boolean; write(text: string): unknown }) {}

  show({ phase, statements, fraction }: ImportProgress): void {
    if (!this.output.isTTY || performance.now() - this.#shownAt < REFRESH_MS) return;
    this.#shownAt = performance.now();
    this.#isShowing = true;
    const percentage = fraction === undefined ? '' : ` (${Math.floor(fraction * 100)}%)`;
    this.output.write(
      `${ERASE_LINE}${phase === 'reading' ? 'Reading' : 'Storing'}: ${counted(statements, 'statement')}${percentage}`,
    );
  }

  warn(message: string): void {
    this.#say(`warning: ${message}`);
  }

  skipped(error: KgsqlError): void {
    if (++this.#skips <= MAX_SKIPS_SHOWN) this.#say(`skipped: ${error.message}`);
    else if (this.#skips === MAX_SKIPS_SHOWN + 1) this.#say('skipped: more, which are counted but not shown.');
  }

  clear(): void {
    if (this.#isShowing) this.output.write(ERASE_LINE);
    this.#isShowing = false;
  }

  #say(line: string): void {
    this.clear();
    this.output.write(`${line}\n`);
  }
}

export function describeImport({
  statements,
  inserted,
  replaced,
  resumedAfter,
  skipped,
  unasserted,
}: ImportReport): string {
  const present = statements - resumedAfter - inserted - replaced;
  const sentences = [
    `Imported ${counted(inserted, 'statement')}.`,
    resumedAfter > 0 && `An interrupted run had stored the first ${counted(resumedAfter, 'statement')}.`,
    present > 0 && `Already in the store, or repeated: ${counted(present, 'statement')}.`,
    replaced > 0 &&
      `Replaced ${counted(replaced, 'stored statement')} whose id the import gives to another triple or graph.`,
    unasserted > 0 &&
      `Kept ${counted(unasserted, 'unasserted triple')} apart, under kgsql:subject, kgsql:predicate and kgsql:object.`,
    skipped > 0 && `Skipped ${counted(skipped, 'invalid line')}.`,
  ];
  return `${sentences.filter(Boolean).join('\n')}\n`;
}

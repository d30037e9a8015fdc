import type { KgsqlError } from '../../core/runtime/errors.js';
import { isMintedId } from '../../core/terms/minted-id.js';
import type { Term } from '../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import type { ImportReport } from '../../formats/import/import-files.js';
import type { SampleChange } from '../../formats/import/preview.js';
import type { ImportProgress } from '../../formats/import/stage-files.js';
import { formatAsTurtle } from '../../formats/results/delimited.js';
import { counted } from './output.js';

const REFRESH_MS = 200;
const MAX_SKIPS_SHOWN = 100;
const SIGNS = { added: '+', changed: '~', removed: '-' };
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

export function describeImport(report: ImportReport): string {
  const { statements, inserted, replaced, removed, resumedAfter, skipped, unasserted, preview } = report;
  if (report.restored)
    return `Restored ${counted(report.restored.commits, 'commit')}, with ${counted(statements, 'change')}.\n`;
  const present = statements - resumedAfter - inserted - replaced;
  const verb = (done: string, planned: string): string => (preview ? `Would ${planned}` : done);
  const sentences = [
    `${verb('Imported', 'import')} ${counted(inserted, 'statement')}.`,
    resumedAfter > 0 && `An interrupted run had stored the first ${counted(resumedAfter, 'statement')}.`,
    present > 0 && `Already in the store, or repeated: ${counted(present, 'statement')}.`,
    replaced > 0 &&
      `${verb('Replaced', 'replace')} ${counted(replaced, 'stored statement')} in place, under the same id.`,
    removed > 0 && `${verb('Removed', 'remove')} ${counted(removed, 'statement')} that only an earlier import had.`,
    unasserted > 0 &&
      `${verb('Kept', 'keep')} ${counted(unasserted, 'unasserted triple')} apart, under kgsql:subject, kgsql:predicate and kgsql:object.`,
    skipped > 0 && `${verb('Skipped', 'skip')} ${counted(skipped, 'invalid line')}.`,
    preview && `Nothing was written.${preview.sample.length > 0 ? ' The first changes would be:' : ''}`,
    ...(preview?.sample.map((change) => describeChange(change, preview.prefixes)) ?? []),
  ];
  return `${sentences.filter(Boolean).join('\n')}\n`;
}

/** A line of KGSQL, after a sign as in a diff. */
function describeChange({ kind, statement }: SampleChange, prefixes: ReadonlyMap<string, string>): string {
  const { subject, predicate, object, graph, id } = statement;
  const known = [...prefixes, ...Object.entries(STANDARD_PREFIXES)];
  const show = (term: Term): string =>
    formatAsTurtle(term).replace(/<([^<>"]*)>$/, (whole, iri: string) => {
      const [name, namespace] =
        known.find(([, start]) => iri.startsWith(start) && /^[\p{L}\p{N}_%-]*$/u.test(iri.slice(start.length))) ?? [];
      return namespace === undefined ? whole : `${name}:${iri.slice(namespace.length)}`;
    });
  const edge = id && !isMintedId(id) ? `[${show(id)} ${show(predicate)}]` : show(predicate);
  const triple = `${show(subject)} ${edge} ${show(object)}`;
  return `${SIGNS[kind]} ${graph ? `GRAPH ${show(graph)} { ${triple} }` : `${triple} .`}`;
}

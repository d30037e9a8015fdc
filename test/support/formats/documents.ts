import { Budget } from '../../../core/runtime/budget.js';
import type { KgsqlError } from '../../../core/runtime/errors.js';
import { isMintedId } from '../../../core/terms/minted-id.js';
import type { NewStatement } from '../../../core/terms/statement.js';
import { isBlankNode, isTripleTerm, type Term } from '../../../core/terms/term.js';
import { formatTripleTerm } from '../../../core/terms/triple-term.js';
import { type ExportFormat, type ExportOptions, exportStore } from '../../../formats/export/export-store.js';
import type { ImportInput } from '../../../formats/import/import-input.js';
import { type ImportOptions, stageFiles } from '../../../formats/import/stage-files.js';
import { Staging } from '../../../formats/staging/staging.js';
import { unpack } from '../../../formats/staging/statement-spool.js';
import type { Engine } from '../../../kgsql/api.js';
import { shortTerm } from '../short-terms.js';

export const EXAMPLE = 'http://example.org/';
/** Takes up no line of its own, so that the lines of a test's document keep their numbers. */
export const PREFIXES = `PREFIX : <${EXAMPLE}> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> `;

export type Content = string | Uint8Array;

export async function* bytesOf(content: Content, pieceSize = Infinity): AsyncIterable<Uint8Array> {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length; start += pieceSize) yield bytes.subarray(start, start + pieceSize);
}

export function inputOf(name: string, content: Content, pieceSize?: number): ImportInput {
  return { name, open: () => bytesOf(content, pieceSize) };
}

export async function joined(pieces: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const piece of pieces) text += piece;
  return text;
}

/** Statements as `subject predicate object ~id @graph`, with blank nodes numbered in order and no minted ids. */
export function linesOf(statements: readonly NewStatement[]): string[] {
  const labels = new Map<Term, string>();
  const short = (term: Term): string => {
    if (isTripleTerm(term)) return formatTripleTerm(term, short);
    if (isBlankNode(term) && !labels.has(term)) labels.set(term, `_:${labels.size + 1}`);
    return labels.get(term) ?? shortTerm(term);
  };
  return statements.map(({ subject, predicate, object, id, graph }) => {
    const triple = [subject, predicate, object].map(short).join(' ');
    return `${triple}${id && !isMintedId(id) ? ` ~${short(id)}` : ''}${graph ? ` @${short(graph)}` : ''}`;
  });
}

/** What an import would store, in a store whose `:` is http://example.org/. */
export async function readAll(inputs: readonly ImportInput[], options: ImportOptions = {}) {
  const staging = new Staging();
  const warnings: string[] = [];
  const skips: KgsqlError[] = [];
  const listeners = {
    onWarning: (text: string) => warnings.push(text),
    onSkip: (error: KgsqlError) => skips.push(error),
  };
  try {
    const found = await stageFiles(inputs, staging, new Map([['', EXAMPLE]]), new Budget(), {
      ...options,
      ...listeners,
    });
    const statements = [...staging.chunks()].flatMap(unpack);
    const skippedLines = skips.map((error) => error.details.line);
    return {
      ...found,
      statements,
      lines: linesOf(statements),
      prefixes: staging.prefixes,
      warnings,
      skips,
      skippedLines,
    };
  } finally {
    staging.close();
  }
}

export function read(name: string, content: Content, options?: ImportOptions) {
  return readAll([inputOf(name, content)], options);
}

export async function exported(engine: Engine, format: ExportFormat, options?: ExportOptions): Promise<string> {
  const reader = await engine.read({ frozen: true });
  try {
    return await joined(exportStore(reader, format, options));
  } finally {
    await reader.close();
  }
}

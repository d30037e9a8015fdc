import { badInput } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import { PLAIN_JSON, SPARQL_JSON } from '../../formats/results/json.js';
import type { ResultFormat } from '../../formats/results/result-format.js';
import { writeRows } from '../../formats/results/write-rows.js';
import { collectRows } from '../../kgsql/query/collect.js';
import type { Scope } from '../request/scope.js';
import type { CommandResult } from './commands.js';

/** Rows have a limit of their own. This only keeps aliases from copying a huge result many times. */
const ROWS_PER_FIELD_OF_COST = 4;
const MIN_RAW_JSON_BYTES = 4096;
/** Objects take this many times the memory of their JSON. */
const PARSED_SIZE_FACTOR = 3;

const PLAIN_ROWS = objectsOf(PLAIN_JSON);
const TERM_ROWS = objectsOf(SPARQL_JSON);

/** A list that is already serialized, for a server that can copy it into its response. */
export class RawJsonList {
  /** Joined, the chunks are the text between the list's brackets. */
  constructor(readonly chunks: readonly Buffer[]) {}
}

type JsonRows = object[] | RawJsonList;

export function plainRowsOf(results: readonly CommandResult[], _args: object, scope: Scope): Promise<JsonRows[]> {
  return Promise.all(results.map((result) => jsonRows(result, PLAIN_ROWS, scope)));
}

export function termRowsOf(results: readonly CommandResult[], _args: object, scope: Scope): Promise<JsonRows[]> {
  return Promise.all(results.map((result) => jsonRows(result, TERM_ROWS, scope)));
}

export function columnsOf(
  results: readonly CommandResult[],
  args: { variable: string },
  scope: Scope,
): Promise<(Term | undefined)[][]> {
  return Promise.all(results.map((result) => columnOf(result, args.variable, scope)));
}

async function columnOf(
  { variables, table }: CommandResult,
  variable: string,
  { budget }: Scope,
): Promise<(Term | undefined)[]> {
  const column = variables.indexOf(variable.replace(/^[?$]/, ''));
  if (column < 0 || !table) {
    const choices = variables.length > 0 ? `Its variables are ${variables.join(', ')}.` : 'It selects none.';
    throw badInput(`The result has no variable ${JSON.stringify(variable)}. ${choices}`, { argument: 'variable' });
  }
  const batches = table.batches.map(({ size, columns }) => ({ size, columns: [columns[column]] }));
  return (await collectRows(batches, table.terms, budget)).map(([term]) => term);
}

async function jsonRows({ variables, table }: CommandResult, format: ResultFormat, scope: Scope): Promise<JsonRows> {
  if (!table) return [];
  const { operation, budget } = scope;
  operation.charge(Math.floor(table.batches.reduce((rows, { size }) => rows + size, 0) / ROWS_PER_FIELD_OF_COST));
  const chunks: Buffer[] = [];
  for await (const chunk of writeRows({ variables, ...table }, format, budget)) {
    budget.reserve(chunk.buffer.byteLength);
    chunks.push(chunk);
  }
  if (operation.takesRawJsonLists && chunks[0].length >= MIN_RAW_JSON_BYTES) return new RawJsonList(chunks);

  const rows: object[] = [];
  for (const chunk of chunks) {
    budget.reserve(chunk.length * PARSED_SIZE_FACTOR);
    for (const row of JSON.parse(`[${chunk.toString().replace(/^,/, '')}]`) as object[]) rows.push(row);
    if (budget.shouldPause()) await budget.pause();
  }
  return rows;
}

/** Only the rows' objects, and on one line, as a server-sent event needs them. */
function objectsOf(format: ResultFormat): ResultFormat {
  return { ...format, head: () => '', rowStart: '{', label: SPARQL_JSON.label, cellSeparator: ',', tail: '' };
}

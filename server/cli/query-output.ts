import { badInput } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import type { Statement } from '../../core/terms/statement.js';
import { type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import { TransientTerms } from '../../core/terms/transient-terms.js';
import { rdfFormatNamed } from '../../formats/rdf-formats.js';
import { SPARQL_TSV, SPREADSHEET_CSV } from '../../formats/results/delimited.js';
import { PLAIN_JSON } from '../../formats/results/json.js';
import { planLines } from '../../formats/results/plan.js';
import type { ResultFormat } from '../../formats/results/result-format.js';
import { tableLines } from '../../formats/results/table.js';
import { type RowStream, writeRows } from '../../formats/results/write-rows.js';
import type { Answer, PlanNode, Reader, Row, RowBatch } from '../../kgsql/api.js';
import type { Counts } from '../../storage/log/commit-log.js';
import { counted, print } from './output.js';

const STREAMED: Readonly<Record<string, ResultFormat>> = { json: PLAIN_JSON, csv: SPREADSHEET_CSV, tsv: SPARQL_TSV };
const STATEMENT_COLUMNS = ['subject', 'predicate', 'object', 'id'] as const;

export const RESULT_FORMAT_NAMES = ['table', ...Object.keys(STREAMED)];

export async function printAnswer(answer: Answer, reader: Reader, formatName: string): Promise<void> {
  const { budget } = reader;
  const rdfFormat = rdfFormatNamed(formatName);
  if (rdfFormat) {
    if (answer.kind !== 'statements') throw badInput(`--format ${formatName} is for CONSTRUCT and DESCRIBE.`);
    const { writeRdf } = await import('../../formats/export/write-rdf.js');
    return print(
      writeRdf(answer.batches, rdfFormat.name, { reifiers: true, prefixes: await reader.prefixes(), budget }),
    );
  }
  const format: ResultFormat | undefined = STREAMED[formatName];
  if (answer.kind === 'boolean') return print([(format ?? PLAIN_JSON).boolean(answer.value)]);
  const rows = answer.kind === 'rows' ? answer : statementRows(answer.batches, new TransientTerms(budget));
  return format ? print(writeRows(rows, format, budget)) : printTable(rows, reader);
}

export function printCounts({ inserted, updated, deleted }: Counts, formatName: string): Promise<void> {
  const counts = { inserted, updated, deleted };
  if (formatName === 'json') return print([`${JSON.stringify(counts)}\n`]);
  const format: ResultFormat | undefined = STREAMED[formatName];
  if (!format) return print([`${inserted} inserted, ${updated} updated, ${deleted} deleted\n`]);
  return print([format.head(Object.keys(counts)), Object.values(counts).join(format.cellSeparator), format.rowEnd]);
}

/** The plan follows a table, and otherwise goes to standard error, where it does not spoil the data. */
export async function printPlan(plan: PlanNode | undefined, formatName: string): Promise<void> {
  if (!plan) return;
  const text = `${planLines(plan).join('\n')}\n`;
  if (formatName === 'table') await print(['\n', text]);
  else process.stderr.write(text);
}

async function printTable({ variables, batches, terms }: RowStream, reader: Reader): Promise<void> {
  const { maxRows } = reader.budget.limits;
  const rows: Row[] = [];
  for await (const { size, columns } of batches) {
    if (rows.length + size > maxRows) throw limitExceeded('maxRows', maxRows);
    for (let row = 0; row < size; row++) {
      rows.push(columns.map((column) => (column[row] === UNBOUND ? undefined : terms.termOf(column[row]))));
    }
  }
  const lines = [...tableLines(variables, rows, await reader.prefixes()), `(${counted(rows.length, 'row')})`];
  await print(lines.map((line) => `${line}\n`));
}

function statementRows(statements: AsyncIterable<Statement[]>, terms: TermTable): RowStream {
  async function* batches(): AsyncGenerator<RowBatch> {
    for await (const batch of statements) {
      const columns = STATEMENT_COLUMNS.map((slot) => Float64Array.from(batch, (each) => terms.idOf(each[slot])));
      yield { size: batch.length, columns };
    }
  }
  return { variables: STATEMENT_COLUMNS, batches: batches(), terms };
}

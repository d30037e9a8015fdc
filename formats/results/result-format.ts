import type { RowBatch } from '../../kgsql/api.js';
import type { Budget } from '../../storage/budget.js';
import type { Term } from '../../storage/term.js';
import { type TermTable, UNBOUND } from '../../storage/term-id.js';

/** About how many characters go into one chunk of output. */
const CHUNK_LENGTH = 65_536;

/** How one format spells the answers to SELECT and ASK. */
export interface ResultFormat {
  head(variables: readonly string[]): string;
  readonly rowStart: string;
  /** What stands before a value of the variable. */
  label(variable: string): string;
  cell(term: Term): string;
  readonly cellSeparator: string;
  /** The cell of an unbound variable. Without it, there is no cell. */
  readonly unbound?: string;
  readonly rowEnd: string;
  readonly rowSeparator: string;
  readonly tail: string;
  boolean(value: boolean): string;
}

export interface RowStream {
  readonly variables: readonly string[];
  readonly batches: AsyncIterable<RowBatch>;
  readonly terms: TermTable;
}

/** Spells rows straight from their columns of ids. A small answer is a single chunk. */
export async function* writeRows(rows: RowStream, format: ResultFormat, budget: Budget): AsyncGenerator<string> {
  const spellRow = rowSpeller(rows, format);
  const nextRowStart = format.rowSeparator + format.rowStart;
  let rowStart = format.rowStart;
  let chunk = format.head(rows.variables);
  for await (const batch of rows.batches) {
    for (let row = 0; row < batch.size; row++) {
      chunk += rowStart + spellRow(batch, row) + format.rowEnd;
      rowStart = nextRowStart;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
      if (budget.shouldPause()) await budget.pause();
    }
  }
  yield chunk + format.tail;
}

/** Joins repeat a value over many adjacent rows, so each column remembers its last cell. */
function rowSpeller({ variables, terms }: RowStream, format: ResultFormat): (batch: RowBatch, row: number) => string {
  const labels = variables.map((variable) => format.label(variable));
  const lastIds = variables.map(() => Number.NaN);
  const lastCells = variables.map(() => '');
  return ({ columns }, row) => {
    let text = '';
    let separator = '';
    for (let column = 0; column < labels.length; column++) {
      const id = columns[column][row];
      if (id === UNBOUND && format.unbound === undefined) continue;
      if (id !== lastIds[column]) {
        lastIds[column] = id;
        lastCells[column] = labels[column] + (id === UNBOUND ? format.unbound : format.cell(terms.termOf(id)));
      }
      text += separator + lastCells[column];
      separator = format.cellSeparator;
    }
    return text;
  };
}

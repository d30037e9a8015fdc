import { RowTable } from '../../core/columns/row-table.js';
import { decodeStatements, pickStatements } from '../../core/columns/statement-columns.js';
import type { Statement } from '../../core/terms/statement.js';
import { type Column, Tag, tagOf, UNBOUND } from '../../core/terms/term-id.js';
import { findStatements } from '../../storage/find-statements.js';
import type { GraphScope } from '../../storage/source.js';
import type { Operand } from '../algebra/algebra.js';
import type { RowBatch } from '../api.js';
import type { Context } from '../evaluate/context.js';

/** The statements of each resource, and of the blank nodes that they lead to. In KGSQL, their annotations too. */
export async function* describe(
  resources: readonly Operand[],
  batches: AsyncIterable<RowBatch>,
  graphs: GraphScope,
  { source, budget, dialect }: Context,
): AsyncGenerator<Statement[]> {
  const subjects = new RowTable(1, budget);
  const triples = new RowTable(3, budget);
  const include = (column: Column): void => void subjects.addAll([column], column.length);

  const named = resources.flatMap((each) => (each.kind === 'constant' ? [each.term] : []));
  await budget.inChunks(named.length, (start, end) => {
    include(Float64Array.from(named.slice(start, end), (term) => source.terms.idOf(term)));
  });
  for await (const { columns } of batches) for (const column of columns) include(column.filter((id) => id !== UNBOUND));

  for (let described = 0; described < subjects.size; ) {
    const frontier = subjects.column(0, described);
    described = subjects.size;
    for await (const { statements } of findStatements(source, { subject: frontier }, graphs)) {
      const { subject, predicate, object, id } = statements;
      include(object.filter((node) => tagOf(node) === Tag.blankNode));
      if (dialect === 'kgsql') include(id);
      const shown =
        dialect === 'kgsql'
          ? statements
          : pickStatements(statements, triples.addNew([subject, predicate, object], id.length));
      yield decodeStatements(shown, source.terms);
    }
  }
}

import { rowsWhere } from '../../core/columns/columns.js';
import { RowTable } from '../../core/columns/row-table.js';
import { bySlot, decodeStatements, pickStatements } from '../../core/columns/statement-columns.js';
import { newMintingNamespace } from '../../core/terms/minted-id.js';
import type { Statement, StatementColumns } from '../../core/terms/statement.js';
import { iri } from '../../core/terms/term.js';
import { type Column, Tag, type TermId, tagOf, UNBOUND } from '../../core/terms/term-id.js';
import { RDF } from '../../core/terms/vocabulary.js';
import { findStatements } from '../../storage/find-statements.js';
import { BATCH_SIZE, type GraphScope, type Probe, type Source } from '../../storage/source.js';
import type { Operand } from '../algebra/algebra.js';
import type { RowBatch } from '../api.js';
import type { Dialect } from '../dialect.js';
import type { Context } from '../evaluate/context.js';
import { slotOf } from '../views/probes/probe.js';
import { partPredicates } from '../views/reifiers/descriptions.js';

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
    for await (const statements of statementsOf(frontier, graphs, source, dialect)) {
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

/** In SPARQL a reifier has its `rdf:reifies`, in place of any parts. That is no statement, so it gets a new id. */
async function* statementsOf(
  subjects: Column,
  graphs: GraphScope,
  source: Source,
  dialect: Dialect,
): AsyncGenerator<StatementColumns> {
  const { terms } = source;
  const [reifies, parts] = [terms.idOf(RDF.reifies), partPredicates(terms)];
  const reifiers = new Set<TermId>();
  for (let start = 0; dialect === 'sparql' && start < subjects.length; start += BATCH_SIZE) {
    const subject = subjects.subarray(start, start + BATCH_SIZE);
    const probe: Probe = {
      size: subject.length,
      given: { subject, predicate: reifies },
      wanted: ['object', 'graph'],
      graphs,
      distinct: true,
      reading: 'exported',
    };
    for await (const matches of source.match(probe)) {
      const namespace = newMintingNamespace();
      const ids = Float64Array.from(matches.rows, (_, index) => terms.idOf(iri(namespace + index)));
      for (const row of matches.rows) reifiers.add(subject[row]);
      yield bySlot((slot) => (slot === 'id' ? ids : slotOf(matches, probe, slot)));
    }
  }
  for await (const { statements } of findStatements(source, { subject: subjects }, graphs)) {
    const { subject, predicate } = statements;
    const isShown = (row: number): boolean => !reifiers.has(subject[row]) || !parts.includes(predicate[row]);
    yield reifiers.size === 0 ? statements : pickStatements(statements, rowsWhere(subject.length, isShown));
  }
}

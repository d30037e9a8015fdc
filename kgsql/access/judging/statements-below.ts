import { rowsWhere } from '../../../core/columns/columns.js';
import { pickStatements } from '../../../core/columns/statement-columns.js';
import type { Slot, StatementColumns } from '../../../core/terms/statement.js';
import { type Column, isResourceId, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Source } from '../../../storage/source.js';

type LookUp = [slot: Slot, terms: ArrayLike<TermId>, predicate?: TermId];

/**
 * The statements with one of the terms in a slot, all that get an entity from those, and perhaps a few more, each once.
 * It follows the ties that `Lineage` describes the other way: from a statement to its annotations, units and lists.
 */
export async function* statementsBelow(graph: Source, start: Slot, terms: Column): AsyncIterable<StatementColumns> {
  const [of, first, rest] = [KGSQL.of, RDF.first, RDF.rest].map((term) => graph.terms.idOf(term));
  const seen = new Set<TermId>();
  for (let lookUps: LookUp[] = [[start, terms]]; lookUps.length > 0; ) {
    const ids: TermId[] = [];
    const parts = new Set<TermId>();
    for (const [slot, values, predicate] of lookUps) {
      const given = {
        [slot]: Float64Array.from(values),
        ...(predicate && { predicate: new Float64Array(values.length).fill(predicate) }),
      };
      for await (const { statements } of findStatements(graph, given)) {
        const { id, subject, object } = statements;
        const fresh = rowsWhere(id.length, (row) => seen.size < seen.add(id[row]).size);
        for (const row of fresh) {
          ids.push(id[row]);
          // A link leads to its datatype statement, and any other statement may lead to a list.
          const part = statements.predicate[row] === of ? subject[row] : object[row];
          if (isResourceId(part)) parts.add(part);
        }
        if (fresh.length > 0) yield fresh.length === id.length ? statements : pickStatements(statements, fresh);
      }
    }
    const cells = [...parts].filter((part) => tagOf(part) === Tag.blankNode);
    lookUps =
      ids.length === 0
        ? []
        : [
            ['subject', ids],
            ['object', ids, of],
            ['id', [...parts]],
            ['subject', cells, first],
            ['subject', cells, rest],
          ];
  }
}

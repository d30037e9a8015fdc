import type { Slot } from '../../../core/terms/statement.js';
import { type Column, isLiteralId, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Source } from '../../../storage/source.js';

interface Descent {
  /** Absent if there were more statements than the limit. */
  readonly subjects: readonly TermId[] | undefined;
  /** How many statements were read. */
  readonly statements: number;
}

/**
 * The subjects of all the statements that have one of these entities, and perhaps a few more. It follows the ties that
 * `Lineage` describes the other way: from a statement to its annotations, its units and its lists.
 */
export async function subjectsBelow(entities: Column, graph: Source, limit: number): Promise<Descent> {
  const [of, first, rest] = [KGSQL.of, RDF.first, RDF.rest].map((term) => graph.terms.idOf(term));
  const subjects = new Set<TermId>();
  const seen = new Set<TermId>();
  let level = { ids: [] as TermId[], objects: new Set<TermId>() };
  let statements = 0;

  const visit = async (slot: Slot, terms: readonly TermId[] | Column, predicate?: TermId): Promise<void> => {
    const given = {
      [slot]: Float64Array.from(terms),
      ...(predicate && { predicate: new Float64Array(terms.length).fill(predicate) }),
    };
    for await (const { statements: found } of statements > limit ? [] : findStatements(graph, given)) {
      for (let row = 0; row < found.id.length; row++) {
        if (seen.has(found.id[row])) continue;
        seen.add(found.id[row]);
        subjects.add(found.subject[row]);
        level.ids.push(found.id[row]);
        // A link leads to its datatype statement, and any other statement may lead to a list.
        const next = found.predicate[row] === of ? found.subject[row] : found.object[row];
        if (!isLiteralId(next)) level.objects.add(next);
      }
      statements += found.id.length;
      if (statements > limit) return;
    }
  };

  await visit('subject', entities);
  while (level.ids.length > 0 && statements <= limit) {
    const { ids, objects } = level;
    level = { ids: [], objects: new Set() };
    const blankNodes = [...objects].filter((object) => tagOf(object) === Tag.blankNode);
    await visit('subject', ids);
    await visit('object', ids, of);
    await visit('id', [...objects]);
    await visit('subject', blankNodes, first);
    await visit('subject', blankNodes, rest);
  }
  return { subjects: statements > limit ? undefined : [...subjects], statements };
}

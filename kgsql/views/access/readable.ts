import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import { datatypeOf } from '../../../core/terms/term.js';
import { type Column, isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { CommitLog } from '../../../storage/log/commit-log.js';
import { ALL_GRAPHS, type Roles } from '../../../storage/source.js';
import type { StatementIndex } from '../../../storage/statement-index.js';
import type { GraphReader, SettingsSection } from '../../../storage/store.js';
import type { WordIndex } from '../../../storage/words.js';
import { FilteredIndex } from '../indexes/filtered.js';
import { graphOver } from '../indexes/graph-over.js';
import type { StatementFilter } from '../indexes/statement-filter.js';
import { columnOf } from '../probes/probe.js';

/** These hold for any part of a graph. The others describe the whole of it. */
const SHARED_SETTINGS: readonly SettingsSection[] = ['prefixes', 'graph'];

/** The graph as a store would be that held only the statements that the filter keeps. */
export function readablePart(graph: GraphReader, filter: StatementFilter, log: CommitLog, budget: Budget): GraphReader {
  const statements = new FilteredIndex(graph, filter, budget);
  return graphOver(statements, {
    rolesOf: async (ids) => rolesIn(statements, ids, await graph.rolesOf(ids)),
    findByWord: (index, prefix) => inUse(statements, index, graph.findByWord(index, prefix)),
    settings: async (section) => (SHARED_SETTINGS.includes(section) ? graph.settings(section) : new Map()),
    log,
  });
}

/** GraphQL shows whether a term is a datatype, so a hidden literal must not make it one. */
async function rolesIn(statements: StatementIndex, ids: readonly TermId[], roles: readonly Roles[]): Promise<Roles[]> {
  const { terms } = statements;
  const unconfirmed = new Set(ids.filter((_, index) => roles[index].datatype).map((id) => terms.termOf(id)));
  // A store may report this one even if it is empty.
  unconfirmed.delete(XSD.integer);
  const probe = { size: 1, given: {}, wanted: ['object'], graphs: ALL_GRAPHS, distinct: false } as const;
  for await (const matches of unconfirmed.size > 0 ? statements.match(probe) : []) {
    for (const object of columnOf(matches, 'object'))
      if (isLiteralId(object)) unconfirmed.delete(datatypeOf(terms.termOf(object)));
    if (unconfirmed.size === 0) break;
  }
  return roles.map((role, index) =>
    role.datatype && unconfirmed.has(terms.termOf(ids[index])) ? { ...role, datatype: false } : role,
  );
}

/** Hidden terms would crowd out the others where only the first so many are used. */
async function* inUse(
  statements: StatementIndex,
  index: WordIndex,
  batches: AsyncIterable<Column>,
): AsyncIterable<Column> {
  const slots: readonly Slot[] = index === 'text' ? ['object', 'subject'] : SLOTS;
  for await (let unseen of batches) {
    for (const slot of slots) {
      const terms = unseen;
      const isUsed = new Uint8Array(terms.length);
      const probe = {
        size: terms.length,
        given: { [slot]: terms },
        wanted: [],
        graphs: ALL_GRAPHS,
        distinct: false,
        firstOnly: true,
      };
      for await (const { rows } of terms.length > 0 ? statements.match(probe) : [])
        for (const row of rows) isUsed[row] = 1;
      unseen = terms.filter((_, row) => isUsed[row] === 0);
      if (unseen.length < terms.length) yield terms.filter((_, row) => isUsed[row] === 1);
    }
  }
}

import { rowRange } from '../../../core/columns/columns.js';
import { bySlot } from '../../../core/columns/statement-columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { groupBy } from '../../../core/runtime/collections.js';
import { SLOTS } from '../../../core/terms/statement.js';
import { type Column, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { partsOf, tripleTerm } from '../../../core/terms/triple-term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Matches, Probe, Source } from '../../../storage/source.js';
import { matchWhere } from '../probes/matchers.js';
import { expandRows } from '../probes/pairs.js';
import { selectMatches, slotOf, withWanted } from '../probes/probe.js';
import {
  agrees,
  type Cells,
  columnsOfCells,
  exportedAsReifiers,
  matchDescriptions,
  TRIPLE_SLOTS,
} from './descriptions.js';
import { rowsWithReifier } from './needed-ids.js';

// The three ways in which a reifier is stored. Each function answers a probe of a triple, whose id is the reifier.

/** As the id of a statement. */
export async function* matchIds(source: Source, probe: Probe): AsyncIterable<Matches> {
  for await (const matches of source.match(withWanted({ ...probe, distinct: false, firstOnly: false }, ...SLOTS))) {
    const kept = await rowsWithReifier(
      source,
      bySlot((slot) => slotOf(matches, probe, slot)),
    );
    if (kept.length > 0) yield selectMatches(matches, kept);
  }
}

/** As the subject of three parts. */
export async function* matchDescribed(source: Source, probe: Probe): AsyncIterable<Matches> {
  for await (const found of matchDescriptions(source, probe)) {
    const exported =
      probe.reading === 'exported' &&
      (await exportedAsReifiers(
        source,
        found.map(([, description]) => description),
      ));
    yield* matchesOf(exported ? found.filter(([, description]) => exported.has(description)) : found);
  }
}

/** As the subject of a statement with `rdf:reifies` and a triple term. */
export async function* matchSpelledOut(source: Source, probe: Probe, budget: Budget): AsyncIterable<Matches> {
  const { terms } = source;
  const { id: reifier, graph } = probe.given;
  const isWhole = TRIPLE_SLOTS.every((slot) => probe.given[slot] !== undefined);
  // No index goes by one part of a triple term, so without a better key they are read once for all the rows.
  const isKeyed = reifier !== undefined || isWhole;
  const given = {
    predicate: terms.idOf(RDF.reifies),
    ...(reifier !== undefined && { subject: reifier }),
    ...(isWhole && {
      object: tripleTermsOf(source, { size: probe.size, rows: rowRange(0, probe.size), columns: {} }, probe),
    }),
    ...(isKeyed && graph !== undefined && { graph }),
  };
  const stored = withWanted(
    { size: isKeyed ? probe.size : 1, given, wanted: [], graphs: probe.graphs, distinct: false, trace: probe.trace },
    'subject',
    'object',
    'graph',
  );
  const candidates = isKeyed ? undefined : rowsByKey(probe);
  for await (const matches of matchWhere(stored, 'object', isTripleTermId, (rows) => source.match(rows))) {
    const [ids, triples, graphs] = (['subject', 'object', 'graph'] as const).map((slot) =>
      slotOf(matches, stored, slot),
    );
    const found = Array.from(triples, (triple, index): Cells => {
      const [subject, predicate, object] = partsOf(terms.termOf(triple)).map((part) => terms.idOf(part));
      return { subject, predicate, object, graph: graphs[index], id: ids[index] };
    });
    const rowsOf = (index: number): number[] =>
      (candidates?.(found[index]) ?? [matches.rows[index]]).filter((row) => agrees(found[index], probe, row));
    for await (const { origins, values } of expandRows(found.length, rowsOf, budget))
      yield* matchesOf(Array.from(origins, (index, at) => [values[at], found[index]]));
  }
}

export function isTripleTermId(id: TermId): boolean {
  return tagOf(id) === Tag.tripleTerm;
}

/** The triple of each match, as a term. */
export function tripleTermsOf({ terms }: Source, matches: Matches, probe: Probe): Column {
  const [subjects, predicates, objects] = TRIPLE_SLOTS.map((slot) => slotOf(matches, probe, slot));
  return subjects.map((subject, index) =>
    terms.idOf(tripleTerm(terms.termOf(subject), terms.termOf(predicates[index]), terms.termOf(objects[index]))),
  );
}

/** Gives the rows of the probe that a triple may answer, by one of the columns that it gives. */
function rowsByKey({ size, given }: Probe): (triple: Cells) => number[] {
  const rows = [...rowRange(0, size)];
  const slot = TRIPLE_SLOTS.find((each) => typeof given[each] === 'object');
  if (!slot) return () => rows;
  const byKey = groupBy(rows, (row) => (given[slot] as Column)[row]);
  return (triple) => byKey.get(triple[slot]) ?? [];
}

function* matchesOf(found: readonly (readonly [row: number, Cells])[]): Iterable<Matches> {
  if (found.length === 0) return;
  const columns = columnsOfCells(found.map(([, cells]) => cells));
  yield { size: found.length, rows: Uint32Array.from(found, ([row]) => row), columns };
}

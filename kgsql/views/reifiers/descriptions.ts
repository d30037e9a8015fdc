import { rowsWhere } from '../../../core/columns/columns.js';
import { bySlot, StatementBuilder } from '../../../core/columns/statement-columns.js';
import { append } from '../../../core/runtime/collections.js';
import { SLOTS, type Slot, type StatementColumns } from '../../../core/terms/statement.js';
import { type Column, isResourceId, Tag, type TermId, type TermTable, tagOf } from '../../../core/terms/term-id.js';
import { KGSQL } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Probe, Source } from '../../../storage/source.js';
import { columnOf, valueAt } from '../probes/probe.js';
import { countMatches, idsThatMatter } from './needed-ids.js';

export const TRIPLE_SLOTS = ['subject', 'predicate', 'object'] as const;

/** A statement as ids. */
export type Cells = Readonly<Record<Slot, TermId>>;

/**
 * A triple that is spoken about without being stated. It is stored as three parts, which are the `kgsql:subject`,
 * `kgsql:predicate` and `kgsql:object` of its reifier. Here the reifier is its `id`.
 */
export interface Description extends Cells {
  readonly parts: readonly Cells[];
}

export function partPredicates(terms: TermTable): TermId[] {
  return TRIPLE_SLOTS.map((slot) => terms.idOf(KGSQL[slot]));
}

export function columnsOfCells(statements: readonly Cells[]): StatementColumns {
  const builder = new StatementBuilder();
  for (const { subject, predicate, object, graph, id } of statements)
    builder.push(subject, predicate, object, graph, id);
  return builder.columns();
}

/** The descriptions that match a probe, each with the row that it answers. */
export async function* matchDescriptions(source: Source, probe: Probe): AsyncIterable<[row: number, Description][]> {
  const { size, given, graphs, trace } = probe;
  const anchor = (['subject', 'object'] as const).find((slot) => given[slot] !== undefined) ?? 'predicate';
  const anchors: Probe = {
    size,
    given: {
      predicate: source.terms.idOf(KGSQL[anchor]),
      ...(given[anchor] !== undefined && { object: given[anchor] }),
      ...(given.id !== undefined && { subject: given.id }),
    },
    wanted: given.id === undefined ? ['subject'] : [],
    graphs,
    distinct: false,
    trace,
  };
  for await (const matches of source.match(anchors)) {
    const { id } = given;
    const reifiers =
      id === undefined ? columnOf(matches, 'subject') : Float64Array.from(matches.rows, (row) => valueAt(id, row));
    const described = await readDescriptions(source, reifiers);
    yield [...matches.rows].flatMap((row, index): [number, Description][] => {
      const description = described.get(reifiers[index]);
      return description && agrees(description, probe, row) ? [[row, description]] : [];
    });
  }
}

export function agrees(statement: Cells, { given }: Probe, row: number): boolean {
  return SLOTS.every((slot) => given[slot] === undefined || valueAt(given[slot], row) === statement[slot]);
}

/** By reifier. A node describes a triple if it has just one of each part, all in one graph. */
export async function readDescriptions(source: Source, nodes: Column): Promise<Map<TermId, Description>> {
  const predicates = partPredicates(source.terms);
  const described = new Map<TermId, Description>();
  for (const [id, found] of await readParts(source, nodes)) {
    const parts = predicates.flatMap((predicate) => found.find((part) => part.predicate === predicate) ?? []);
    const { graph } = found[0];
    if (found.length !== 3 || parts.length !== 3 || parts.some((part) => part.graph !== graph)) continue;
    const [subject, predicate, object] = parts.map((part) => part.object);
    if (isResourceId(id) && isResourceId(predicate) && tagOf(predicate) !== Tag.blankNode)
      described.set(id, { subject, predicate, object, graph, id, parts });
  }
  return described;
}

/** The parts of each node that has any. */
export async function readParts(source: Source, nodes: Column): Promise<Map<TermId, Cells[]>> {
  const subjects = [...new Set(nodes)];
  const predicates = partPredicates(source.terms);
  const length = subjects.length * predicates.length;
  const parts = new Map<TermId, Cells[]>();
  for await (const { rows, statements } of findStatements(source, {
    subject: Float64Array.from({ length }, (_, row) => subjects[Math.floor(row / predicates.length)]),
    predicate: Float64Array.from({ length }, (_, row) => predicates[row % predicates.length]),
  })) {
    for (const index of rows.keys())
      append(
        parts,
        statements.subject[index],
        bySlot((slot) => statements[slot][index]),
      );
  }
  return parts;
}

/**
 * Those that an export writes with `rdf:reifies`, because an import of that gives their parts back. So no statement has
 * their triple or their reifier as its id, and nothing is said about their parts.
 */
export async function exportedAsReifiers(source: Source, all: readonly Description[]): Promise<Set<Description>> {
  const { id, ...quads } = columnsOfCells(all);
  const withId = await countMatches(source, { id });
  const withTriple = await countMatches(source, quads, { firstOnly: true });
  const matters = await idsThatMatter(source, columnsOfCells(all.flatMap(({ parts }) => parts)).id);
  const isFree = (row: number): boolean =>
    withId[row] === 0 && withTriple[row] === 0 && !matters.subarray(3 * row, 3 * row + 3).includes(1);
  return new Set(Array.from(rowsWhere(all.length, isFree), (row) => all[row]));
}

import type { Term } from '../../../core/terms/term.js';
import type { Names } from '../names.js';
import { type Layout, type Property, RequiredColumn } from './layout.js';
import { columnTypes } from './relational-layout.js';
import type { Row } from './rows.js';
import type { TableOptions } from './table-options.js';

const NODE_HEADINGS = ['_id', '_labels'];
const EDGE_HEADINGS = ['_start', '_end', '_type'];

/** Where the columns of the relationships start, if this is the header of a graph that APOC exported as one file. */
export function apocEdgeColumn(header: readonly string[]): number | undefined {
  const hasAt = (start: number, headings: readonly string[]): boolean =>
    headings.every((heading, index) => header[start + index] === heading);
  const start = header.indexOf(EDGE_HEADINGS[0]);
  return hasAt(0, NODE_HEADINGS) && hasAt(start, EDGE_HEADINGS) ? start : undefined;
}

/** Whether the header has the columns of APOC's relationships, though not where APOC puts them. */
export function isRearrangedApoc(header: readonly string[]): boolean {
  const headings = header.map((heading) => heading.toLowerCase());
  return EDGE_HEADINGS.every((heading) => headings.includes(heading)) && apocEdgeColumn(header) === undefined;
}

/** A row with an `_id` is a node, and any other a relationship. Each kind has columns of its own. */
export function apocLayout(header: readonly string[], names: Names, options: TableOptions): Layout | undefined {
  const edgeColumn = apocEdgeColumn(header);
  const isMappedByUser = options.key ?? options.from ?? options.to ?? options.link ?? options.type;
  if (edgeColumn === undefined || isMappedByUser) return undefined;
  const types = columnTypes(header, options.column ?? []);
  const properties = header.flatMap((name, index): Property[] => {
    const isStructural =
      index < NODE_HEADINGS.length || (index >= edgeColumn && index < edgeColumn + EDGE_HEADINGS.length);
    const type = types.get(header.indexOf(name)) ?? 'any';
    return isStructural || type === 'skip' ? [] : [{ index, name, predicate: names.word(name), type }];
  });

  const [id, start, end, type] = [0, edgeColumn, edgeColumn + 1, edgeColumn + 2].map(
    (index) => new RequiredColumn(header, index),
  );
  const node = (key: string): Term => names.exact(`node${key}`);
  const classesOf = ({ cells }: Row): Term[] =>
    cells[1].split(':').flatMap((label) => (label.trim() === '' ? [] : names.word(label.trim())));
  return {
    properties,
    entityOf: (row) =>
      row.cells[0].trim() === ''
        ? {
            kind: 'edge',
            id: undefined,
            triple: [node(start.valueIn(row)), names.word(type.valueIn(row)), node(end.valueIn(row))],
          }
        : { kind: 'node', id: node(id.uniqueValueIn(row)), classes: classesOf(row) },
  };
}

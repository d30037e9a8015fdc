import type { Term } from '../../../../core/terms/term.js';
import { FingerprintMap } from '../../../fingerprints.js';
import type { Row } from '../rows.js';
import { Columns } from './columns.js';
import { RequiredColumn } from './keys.js';
import { isMappedByFlags, type Layout, type LayoutContext } from './layout.js';

const NODE_HEADINGS = ['_id', '_labels'];
const EDGE_HEADINGS = ['_start', '_end', '_type'];

/**
 * A graph that APOC exported as one file. A row with an `_id` is a node, and any other a relationship. Each kind has
 * columns of its own.
 */
export function apocLayout(context: LayoutContext): Layout | undefined {
  const { header, names, options, warn } = context;
  const hasAt = (start: number, headings: readonly string[]): boolean =>
    headings.every((heading, index) => header[start + index] === heading);
  const edgeColumn = header.indexOf(EDGE_HEADINGS[0]);
  if (!hasAt(0, NODE_HEADINGS) || !hasAt(edgeColumn, EDGE_HEADINGS)) {
    const isRearranged = EDGE_HEADINGS.every((heading) => header.some((other) => other.toLowerCase() === heading));
    if (isRearranged && options.from === undefined)
      warn('This is read as a plain table. An APOC export has _id, _labels, …, _start, _end, _type.');
    return undefined;
  }
  if (isMappedByFlags(options) || options.link) return undefined;

  const structural = [0, 1, edgeColumn, edgeColumn + 1, edgeColumn + 2];
  const [id, labels, start, end, type] = structural.map((index) => new RequiredColumn(header, index));
  const node = (key: string): Term => names.exact(`node${key}`);
  const classesOf = ({ cells }: Row): Term[] =>
    cells[labels.index].split(':').flatMap((label) => (label.trim() === '' ? [] : names.word(label.trim())));
  // Links are checked by looking for a class, which these nodes do not have.
  const unlabelled = new FingerprintMap();
  return {
    properties: new Columns(context).properties(structural).filter(({ index }) => !structural.includes(index)),
    firstEdgeColumn: edgeColumn,
    scan({ cells }) {
      const key = cells[id.index].trim();
      if (key !== '' && cells[labels.index].trim() === '') unlabelled.add([key], 0);
    },
    entityOf(row) {
      if (row.cells[id.index].trim() !== '') return { id: node(id.uniqueValueIn(row)), classes: classesOf(row) };
      const keys = [start.valueIn(row), end.valueIn(row)];
      const [subject, object] = keys.map(node);
      return {
        id: undefined,
        triple: { subject, predicate: names.word(type.valueIn(row)), object },
        links: [subject, object].filter((_, index) => unlabelled.get([keys[index]]) === undefined),
      };
    },
  };
}

import { badInput } from '../../../../core/runtime/errors.js';
import { iri, isValidIri, literal, type Term } from '../../../../core/terms/term.js';
import { excerpt } from '../../../checked-terms.js';
import type { Row } from '../rows.js';
import { numberIn } from '../values/numbers.js';
import { Columns, findColumn, OBJECT_HEADINGS, type Reference, SUBJECT_HEADINGS } from './columns.js';
import { KeyFormats, RequiredColumn } from './keys.js';
import { allowsTriples, type EdgeRow, type Layout, type LayoutContext, type Property } from './layout.js';
import { keyColumn } from './relational.js';
import { PREFIXED_NAME, Symbols } from './symbols.js';

const NODE_COLUMNS = ['node1', 'label', 'node2'] as const;

/** How one kind of edge table differs from the others. */
interface Profile {
  /** The headings of the subject, the predicate and the object, where no flag names them. */
  readonly headings: readonly [string, string, string];
  readonly property?: (heading: string) => Partial<Property>;
}

interface EdgeLayout extends Layout {
  entityOf(row: Row): EdgeRow;
}

/** Whether the header has these columns, and the flags let them be read as triples. */
export function hasTripleColumns({ header, options }: LayoutContext, headings: readonly string[]): boolean {
  return allowsTriples(options) && headings.every((heading) => findColumn(header, [heading]) >= 0);
}

/** A table with `--predicate`, or with the columns `subject`, `predicate` and `object` and identifiers as subjects. */
export function triplesLayout(context: LayoutContext): Layout | undefined {
  const { header, sample, names, options } = context;
  // KGTK's columns, in a file that is not KGTK's own TSV.
  if (hasTripleColumns(context, NODE_COLUMNS)) return edgeLayout(context, { headings: NODE_COLUMNS });
  // With plain words, the rows may as well be things, such as parsed sentences.
  const subject = sample[findColumn(header, ['subject'])]?.trim() ?? '';
  const isTriples =
    hasTripleColumns(context, ['subject', 'predicate', 'object']) &&
    (names.parse(subject) || PREFIXED_NAME.test(subject));
  if (options.predicate === undefined && !isTriples) return undefined;
  const from = options.from ?? header[findColumn(header, SUBJECT_HEADINGS)];
  const to = options.to ?? header[findColumn(header, OBJECT_HEADINGS)];
  if (from === undefined || to === undefined) throw badInput('Edges need both --from and --to.');
  return edgeLayout(context, { headings: [from, 'predicate', to] });
}

/** Each row is an edge whose predicate is in a column, and the other columns annotate it. */
export function edgeLayout(context: LayoutContext, { headings, property }: Profile): EdgeLayout {
  const { header, names, options, warn } = context;
  const keyFormats = new KeyFormats();
  const columns = new Columns(context, keyFormats);
  const symbols = new Symbols(context);
  const ends = [
    columns.reference('--from', options.from ?? headings[0], SUBJECT_HEADINGS),
    columns.reference('--to', options.to ?? headings[2], OBJECT_HEADINGS),
  ];
  const predicates = new RequiredColumn(header, columns.indexOf('--predicate', options.predicate ?? headings[1]));
  const endColumns = ends.map((end) => new RequiredColumn(header, end.index, columns.keyFormat(end)));
  const keyIndex = keyColumn(context, columns, ends);
  const ids = new RequiredColumn(header, keyIndex);

  /** A plain id is named after the table, as it may equal the key of a node or the id of another table's edge. */
  const idOf = (row: Row): Term | undefined => {
    if (keyIndex < 0 || row.cells[keyIndex].trim() === '') return undefined;
    const key = ids.uniqueValueIn(row);
    if (isValidIri(key)) return names.parse(key) ?? iri(key);
    return names.node(options.type ? names.word(options.type) : names.afterTable('predicate'), key);
  };
  const nodeOf = ({ type }: Reference, key: string): Term => (type ? names.node(type, key) : symbols.node(key));
  let hasValues = false;
  /** Where the subject is an IRI, an object that is not one is a value. */
  const objectOf = ([from, to]: readonly string[], line: number): Term => {
    const isValue = !ends[1].type && (names.parse(from) || from.startsWith('_:')) && !symbols.identifier(to);
    if (!isValue) return nodeOf(ends[1], to);
    if (!hasValues) warn(`The subject is an IRI and ${excerpt(to)} is not, so such objects are read as values.`, line);
    hasValues = true;
    return (to.includes(',') ? undefined : numberIn(to, 'point')) ?? literal(to);
  };

  return {
    properties: columns.properties([keyIndex, predicates.index, ...ends.map(({ index }) => index)], property),
    scan: (row) => keyFormats.scan(row),
    entityOf(row) {
      const keys = endColumns.map((column) => column.valueIn(row));
      const isUntyped = options.type !== undefined && row.cells[predicates.index].trim() === '';
      const predicate = symbols.word(isUntyped ? options.type : predicates.valueIn(row));
      const nodes = [nodeOf(ends[0], keys[0]), objectOf(keys, row.line)];
      const links = nodes.filter((_, end) => ends[end].type && !names.parse(keys[end]));
      return { id: idOf(row), triple: { subject: nodes[0], predicate, object: nodes[1] }, links, isTriple: true };
    },
  };
}

import { badInput } from '../../../../core/runtime/errors.js';
import type { Term } from '../../../../core/terms/term.js';
import { excerpt } from '../../../checked-terms.js';
import type { Row } from '../rows.js';
import { KeyFormats, RequiredColumn } from './keys.js';
import { type Layout, type LayoutContext, type Property, readText } from './layout.js';

interface Field {
  readonly index: number;
  readonly name: string;
  /** In lower case. */
  readonly kind: string;
  readonly idSpace: string | undefined;
  readonly isList: boolean;
}

const FIELD = /^(.*?):(\w+)(?:\(([^()]*)\))?(\[\])?(?:\{.*\})?$/;
const STRUCTURAL = ['id', 'start_id', 'end_id', 'label', 'type', 'ignore'];
const TYPES: ReadonlyMap<string, Property['type']> = new Map<string, Property['type']>([
  ...['int', 'long', 'short', 'byte', 'float', 'double'].map((kind) => [kind, 'number'] as const),
  ...['date', 'datetime', 'localdatetime'].map((kind) => [kind, 'any'] as const),
  ...['id', 'string', 'char', 'time', 'localtime', 'duration', 'point'].map((kind) => [kind, readText] as const),
  ...['boolean', 'bool'].map((kind) => [kind, 'boolean'] as const),
]);

export function isNeo4jHeader(header: readonly string[]): boolean {
  return header.some((heading, index) => ['id', 'start_id', 'end_id', 'label'].includes(fieldOf(heading, index).kind));
}

/** A node or relationship file for `neo4j-admin database import`, or for Neptune's openCypher loader. */
export function neo4jLayout({ header, names, options, warn }: LayoutContext): Layout | undefined {
  if (!isNeo4jHeader(header)) return undefined;
  const fields = header.map(fieldOf);
  const [ids, starts, ends, labels, types] = STRUCTURAL.map((kind) => fields.filter((field) => field.kind === kind));
  if (options.key ?? options.from ?? options.to ?? options.predicate ?? options.link ?? options.column) {
    throw badInput(
      'This header says what each column is, so --key, --from, --to, --predicate, --link and --column do not apply.',
    );
  }
  if (starts.length !== ends.length || ids.length > 1 || starts.length > 1) {
    throw badInput('A Neo4j header has one :ID column, or one :START_ID and one :END_ID.');
  }

  const split = (cell: string): string[] => cell.split(options.arrayDelimiter ?? ';');
  const properties = fields.filter(isProperty).map(({ index, name, kind, isList }): Property => {
    const type = TYPES.get(kind);
    if (!type) throw badInput(`The column ${excerpt(header[index])} has a type that Neo4j's headers do not have.`);
    return { index, name, predicate: names.word(name), type, isList, split: isList ? split : undefined };
  });
  const keyFormats = new KeyFormats();
  const arrays = options.arrayDelimiter
    ? []
    : [...labels, ...fields.filter((field) => field.isList && isProperty(field))];
  const scan = (row: Row): void => {
    keyFormats.scan(row);
    for (const { index } of arrays) if (row.cells[index].includes('|')) warn(barWarning(header[index]), row.line);
  };
  const nodeIn = ({ index, idSpace, kind }: Field, read: 'valueIn' | 'uniqueValueIn'): ((row: Row) => Term) => {
    const column = new RequiredColumn(header, index, keyFormats.of(idSpace, index, kind === 'id'));
    const space = idSpace ? names.exact(idSpace) : undefined;
    return (row) => names.node(space, column[read](row));
  };
  const typesIn = (columns: readonly Field[], { cells }: Row, role: 'class' | 'predicate'): Term[] => {
    const texts = columns.flatMap(({ index }) => (role === 'class' ? split(cells[index]) : cells[index]));
    const given = texts.filter((text) => text.trim() !== '').map((text) => names.word(text.trim()));
    if (given.length > 0) return given;
    if (role === 'predicate' && columns.length > 0 && !options.type) throw badInput('This relationship has no :TYPE.');
    return [options.type ? names.word(options.type) : names.afterTable(role)];
  };

  if (starts.length === 0) {
    const idIn = ids[0] && nodeIn(ids[0], 'uniqueValueIn');
    return { properties, scan, entityOf: (row) => ({ classes: typesIn(labels, row, 'class'), id: idIn?.(row) }) };
  }
  const [start, end] = [nodeIn(starts[0], 'valueIn'), nodeIn(ends[0], 'valueIn')];
  const edgeIds = ids[0] && new RequiredColumn(header, ids[0].index);
  return {
    properties,
    scan,
    entityOf(row) {
      const [subject, object] = [start(row), end(row)];
      const triple = { subject, predicate: typesIn(types, row, 'predicate')[0], object };
      return { id: edgeIds && names.edge(edgeIds.uniqueValueIn(row)), triple, links: [subject, object] };
    },
  };
}

function barWarning(heading: string): string {
  return (
    `The column ${excerpt(heading)} has a "|", which is kept in the value, as only ";" separates values. ` +
    "Say which does: --array-delimiter '|' or --array-delimiter ';'."
  );
}

function fieldOf(heading: string, index: number): Field {
  const [, name = heading, kind = 'string', idSpace, brackets] = FIELD.exec(heading) ?? [];
  // In `rdfs:label` and `dc:type` the word after the colon is not Neo4j's.
  const isPrefixedName = name !== '' && (kind === 'label' || kind === 'type');
  if (isPrefixedName) return { index, name: heading, kind: 'string', idSpace: undefined, isList: false };
  return { index, name, kind: kind.toLowerCase(), idSpace, isList: brackets !== undefined };
}

/** As in Neo4j, an id column that has a name is stored as a property too. */
function isProperty({ name, kind }: Field): boolean {
  return name !== '' && (kind === 'id' || !STRUCTURAL.includes(kind));
}

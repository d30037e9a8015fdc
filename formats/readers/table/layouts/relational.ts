import { badInput } from '../../../../core/runtime/errors.js';
import { localNameOf, type Term } from '../../../../core/terms/term.js';
import { excerpt } from '../../../checked-terms.js';
import type { Row } from '../rows.js';
import {
  Columns,
  findColumn,
  ID_SUFFIX,
  OBJECT_HEADINGS,
  PREDICATE_HEADINGS,
  type Reference,
  SUBJECT_HEADINGS,
} from './columns.js';
import { CandidateKey, KeyFormats, RequiredColumn } from './keys.js';
import { isMappedByFlags, type Layout, type LayoutContext } from './layout.js';

/** Pairs of headings that are rarely anything but the ends of an edge. `from` and `to` are often dates. */
const EDGE_HEADINGS = [
  ['source', 'target'],
  ['source_id', 'target_id'],
  ['from_id', 'to_id'],
  ['src', 'dst'],
  ['head', 'tail'],
  ['node1', 'node2'],
];

/** An ordinary table. Each row is a node of one class or, with `--from` and `--to`, an edge of one predicate. */
export function relationalLayout(context: LayoutContext): Layout {
  const { header, names, options } = context;
  if ((options.from === undefined) !== (options.to === undefined)) throw badInput('Edges need both --from and --to.');
  const keyFormats = new KeyFormats();
  const columns = new Columns(context, keyFormats);
  const ends =
    options.from && options.to
      ? [columns.reference('--from', options.from), columns.reference('--to', options.to)]
      : [];
  const type = options.type ? names.word(options.type) : names.afterTable(ends.length > 0 ? 'predicate' : 'class');
  const keyIndex = keyColumn(context, columns, ends);
  const properties = columns.properties([keyIndex, ...ends.map(({ index }) => index)]);
  const required = (reference: Reference, isKey: boolean): RequiredColumn =>
    new RequiredColumn(header, reference.index, columns.keyFormat(reference, isKey));
  const key = keyIndex < 0 ? undefined : required({ index: keyIndex, type }, true);
  const idOf = (row: Row): Term | undefined => key && names.node(type, key.uniqueValueIn(row));
  suggestEdgeFlags(context);

  if (ends.length === 0) {
    const candidate = key ? undefined : candidateKey(context, columns, type);
    const suggestKey = candidate && keySuggester(context, candidate);
    return {
      properties,
      scan(row) {
        keyFormats.scan(row);
        candidate?.scan(row);
      },
      entityOf(row) {
        suggestKey?.();
        return { id: idOf(row), classes: [type] };
      },
    };
  }

  const endColumns = ends.map((end) => required(end, false));
  return {
    properties,
    scan: (row) => keyFormats.scan(row),
    entityOf(row) {
      const keys = endColumns.map((column) => column.valueIn(row));
      const nodes = keys.map((text, end) => names.node(ends[end].type, text));
      const links = nodes.filter((_, end) => ends[end].type && !names.parse(keys[end]));
      return { id: idOf(row), triple: { subject: nodes[0], predicate: type, object: nodes[1] }, links };
    },
  };
}

/** The column that `--key` names, or else the one headed `id` if no flag gives it another job, or else -1. */
export function keyColumn({ header, options }: LayoutContext, columns: Columns, ends: readonly Reference[]): number {
  if (options.key !== undefined) return columns.indexOf('--key', options.key);
  const isFree = (index: number): boolean => !columns.isDeclared(index) && !ends.some((end) => end.index === index);
  return header.findIndex((heading, index) => heading.toLowerCase() === 'id' && isFree(index));
}

/** A column such as `productID` that is named after the table, or else one that comes first. */
function candidateKey({ header }: LayoutContext, columns: Columns, type: Term): CandidateKey | undefined {
  const table = localNameOf(type).toLowerCase();
  const isOwnId = (heading: string): boolean => {
    const stem = /^(.+?)[ _.-]?id$/i.exec(heading)?.[1].toLowerCase();
    return stem !== undefined && stem.length > 2 && table.startsWith(stem.replace(/y$/, ''));
  };
  const own = header.findIndex(isOwnId);
  const index = own < 0 && (ID_SUFFIX.test(header[0]) || /^(?:key|uuid|uri|iri)$/i.test(header[0])) ? 0 : own;
  return index < 0 || columns.isDeclared(index) ? undefined : new CandidateKey(index);
}

function keySuggester({ header, warn }: LayoutContext, candidate: CandidateKey): () => void {
  const heading = excerpt(header[candidate.index]);
  const message = `These rows have no key, so nothing can link to them. ${heading} could be the key: --key ${heading}.`;
  return () => candidate.isUnique && warn(message);
}

function suggestEdgeFlags({ header, options, warn }: LayoutContext): void {
  const predicate = findColumn(header, [...PREDICATE_HEADINGS, 'predicate_id']);
  const flag = (name: string, index: number): string => `--${name} ${excerpt(header[index])}`;
  if (options.from !== undefined && options.type === undefined && predicate >= 0)
    warn(
      `All these edges get one predicate, named after the table. ${flag('predicate', predicate)} gives each its own.`,
    );
  if (isMappedByFlags(options) || options.link) return;
  const pairs = EDGE_HEADINGS.map((pair) => pair.map((heading) => findColumn(header, [heading])));
  if (predicate >= 0) pairs.push([findColumn(header, SUBJECT_HEADINGS), findColumn(header, OBJECT_HEADINGS)]);
  const [from, to] = pairs.find((pair) => !pair.includes(-1)) ?? [];
  if (from === undefined) return;
  const flags = [flag('from', from), flag('to', to), ...(predicate < 0 ? [] : [flag('predicate', predicate)])];
  warn(
    `Each row is read as a node. If the rows are edges, give ${flags.join(' ')}. ` +
      'Add =CLASS to each end that holds the keys of a table.',
  );
}

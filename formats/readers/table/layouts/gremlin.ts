import { badInput } from '../../../../core/runtime/errors.js';
import { excerpt } from '../../../checked-terms.js';
import type { Row } from '../rows.js';
import { RequiredColumn } from './keys.js';
import { isMappedByFlags, type Layout, type LayoutContext, type Property, readText } from './layout.js';

/** `name`, `name:Type`, `name:Type(single)` or `name:Type(set)[]`. A colon in the name is written `\:`. */
const FIELD = /^((?:\\:|[^:])+)(?::(\w+)(?:\((?:single|set)\))?(\[\])?)?$/i;
const TYPES: ReadonlyMap<string, Property['type']> = new Map<string, Property['type']>([
  ...['byte', 'short', 'int', 'long', 'float', 'double'].map((name) => [name, 'number'] as const),
  ...['date', 'datetime'].map((name) => [name, 'any'] as const),
  ...['bool', 'boolean'].map((name) => [name, 'boolean'] as const),
  ['string', readText],
]);
const SYSTEM_HEADINGS = ['~id', '~label', '~from', '~to'];

export function isGremlinHeader(header: readonly string[]): boolean {
  return header.some((heading) => /^~(?:id|from)$/i.test(heading));
}

/** The vertex and edge files of Gremlin CSV, which Amazon Neptune loads and exports. */
export function gremlinLayout({ header, names, options }: LayoutContext): Layout | undefined {
  if (!isGremlinHeader(header) || isMappedByFlags({ ...options, type: undefined })) return undefined;
  if (options.link ?? options.column)
    throw badInput('This header says what each column is, so --link and --column do not apply.');
  const [id, label, from, to] = SYSTEM_HEADINGS.map((heading) => new RequiredColumn(header, header.indexOf(heading)));
  if (from.index < 0 !== to.index < 0) throw badInput('A Gremlin header has both ~from and ~to, or neither.');

  const properties = header.flatMap((heading, index): Property[] => {
    if (SYSTEM_HEADINGS.includes(heading)) return [];
    const [, escapedName, typeName = 'string', brackets] = FIELD.exec(heading) ?? [];
    const type = TYPES.get(typeName.toLowerCase());
    if (!escapedName || !type)
      throw badInput(`The column ${excerpt(heading)} has a type that Gremlin's headers do not have.`);
    const name = escapedName.replaceAll('\\:', ':');
    return [{ index, name, predicate: names.word(name), type, split: brackets ? split : undefined }];
  });
  const labelIn = ({ cells }: Row, fallback: string): string => cells[label.index]?.trim() || options.type || fallback;

  if (from.index < 0) {
    return {
      properties,
      // Neptune lets several rows describe one vertex.
      entityOf: (row) => ({
        id: names.node(undefined, id.valueIn(row)),
        classes: split(labelIn(row, 'vertex')).flatMap((text) => (text === '' ? [] : names.word(text))),
      }),
    };
  }
  return {
    properties,
    entityOf(row) {
      const [subject, object] = [from, to].map((end) => names.node(undefined, end.valueIn(row)));
      const key = row.cells[id.index]?.trim();
      return {
        id: key ? names.edge(key) : undefined,
        triple: { subject, predicate: names.word(labelIn(row, 'edge')), object },
        links: [subject, object],
      };
    },
  };
}

function split(cell: string): string[] {
  return cell.split(/(?<!\\);/).map((value) => value.replaceAll('\\;', ';').trim());
}

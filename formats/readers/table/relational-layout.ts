import { badInput } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import { checkedIri, excerpt } from '../../checked-terms.js';
import type { Names } from '../names.js';
import { keyText, type Layout, type Property, RequiredColumn, readText } from './layout.js';
import type { Row } from './rows.js';
import { COLUMN_TYPES, type TableOptions } from './table-options.js';

interface Reference {
  readonly index: number;
  readonly type: Term;
}

/** An ordinary table. Each row is a node of one class, or with `from` and `to` an edge of one predicate. */
export function relationalLayout(header: readonly string[], names: Names, options: TableOptions): Layout {
  const reference = (flag: string, text: string): Reference => {
    const [column, type] = header.includes(text) ? [text] : splitAssignment(text);
    const index = columnIndex(header, flag, column);
    return {
      index,
      type: type ? names.word(type) : names.asClass(header[index].replace(/[ _-]id$|(?<=[a-z])I[dD]$|[ _-]I[dD]$/, '')),
    };
  };
  if ((options.from === undefined) !== (options.to === undefined)) throw badInput('Edges need both --from and --to.');
  const ends = options.from && options.to ? [reference('--from', options.from), reference('--to', options.to)] : [];
  const type = options.type ? names.word(options.type) : names.afterFile(ends.length > 0 ? 'predicate' : 'class');

  const types = columnTypes(header, options.column ?? []);
  for (const { index, type: target } of (options.link ?? []).map((text) => reference('--link', text))) {
    types.set(index, (cell) => names.node(target, keyText(cell)));
  }
  const isFree = (index: number): boolean => !ends.some((end) => end.index === index);
  const keyIndex =
    options.key === undefined
      ? header.findIndex((name, index) => name.toLowerCase() === 'id' && isFree(index) && !types.has(index))
      : columnIndex(header, '--key', options.key);

  const properties = header.flatMap((name, index) => {
    const columnType = types.get(index) ?? (index !== keyIndex && isFree(index) ? 'any' : 'skip');
    return columnType === 'skip' ? [] : [{ index, name, predicate: names.word(name), type: columnType }];
  });
  const key = keyIndex < 0 ? undefined : new RequiredColumn(header, keyIndex);
  const idOf = (row: Row): Term | undefined => key && names.node(type, key.uniqueValueIn(row));
  if (ends.length === 0) return { properties, entityOf: (row) => ({ kind: 'node', id: idOf(row), classes: [type] }) };

  const [from, to] = ends.map((end) => {
    const column = new RequiredColumn(header, end.index);
    return (row: Row): Term => names.node(end.type, column.valueIn(row));
  });
  return { properties, entityOf: (row) => ({ kind: 'edge', triple: [from(row), type, to(row)], id: idOf(row) }) };
}

/** What `--column` says, by the index of the column. */
export function columnTypes(
  header: readonly string[],
  assignments: readonly string[],
): Map<number, Property['type'] | 'skip'> {
  return new Map(
    assignments.map((assignment) => {
      const [column, name] = splitAssignment(assignment);
      const type = COLUMN_TYPES.find((known) => known === name);
      if (!type) throw badInput(`--column takes COLUMN=TYPE, where TYPE is one of ${COLUMN_TYPES.join(', ')}.`);
      const reading = type === 'text' ? readText : type === 'iri' ? (cell: string) => checkedIri(cell.trim()) : type;
      return [columnIndex(header, '--column', column), reading] as const;
    }),
  );
}

function splitAssignment(text: string): [name: string, value?: string] {
  const at = text.lastIndexOf('=');
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}

function columnIndex(header: readonly string[], flag: string, name: string): number {
  const index = header.includes(name)
    ? header.indexOf(name)
    : header.findIndex((other) => other.toLowerCase() === name.toLowerCase());
  if (index >= 0) return index;
  throw badInput(`${flag} names the column ${excerpt(name)}, and the columns are ${header.map(excerpt).join(', ')}.`);
}

import type { Losses } from './losses.js';
import type { Projection } from './projection.js';
import { commonType, isList, type Value, type ValueType } from './values.js';

interface Column {
  readonly name: string;
  readonly type: ValueType;
  readonly isList: boolean;
}

type Batches = Iterable<readonly { readonly properties: ReadonlyMap<string, Value> }[]>;

/** The node file for `neo4j-admin database import`. */
export function* writeNodesCsv({ nodes, losses }: Projection): Iterable<string> {
  const columns = columnsOf(nodes);
  yield lineOf([':ID', ':LABEL', ...columns.map(headingOf)]);
  for (const batch of nodes) {
    let text = '';
    for (const { id, labels, properties } of batch) {
      if (labels.length === 0) losses.add('unlabelled', id);
      text += lineOf([id, labels.join(';'), ...columns.map((column) => cellOf(column, properties, losses))]);
    }
    yield text;
  }
}

export function* writeRelationshipsCsv({ edges, losses }: Projection): Iterable<string> {
  const columns = columnsOf(edges);
  yield lineOf([':START_ID', ':END_ID', ':TYPE', ...columns.map(headingOf)]);
  for (const batch of edges) {
    let text = '';
    for (const { id, source, target, label = '', properties } of batch) {
      if (id !== undefined) losses.add('edgeIds', id);
      text += lineOf([source, target, label, ...columns.map((column) => cellOf(column, properties, losses))]);
    }
    yield text;
  }
}

/** A property has one column, whose type must suit all its values. */
function columnsOf(batches: Batches): Column[] {
  const found = new Map<string, { types: Set<ValueType>; isList: boolean }>();
  for (const batch of batches) {
    for (const { properties } of batch) {
      for (const [name, value] of properties) {
        const entry = found.get(name) ?? { types: new Set(), isList: false };
        found.set(name, entry);
        entry.isList ||= isList(value);
        for (const { type } of isList(value) ? value : [value]) entry.types.add(type);
      }
    }
  }
  return [...found].map(([name, entry]) => ({ name, type: commonType(entry.types), isList: entry.isList }));
}

function headingOf(column: Column): string {
  return `${column.name}:${column.type}${column.isList ? '[]' : ''}`;
}

function cellOf(column: Column, properties: ReadonlyMap<string, Value>, losses: Losses): string {
  const value = properties.get(column.name);
  if (value === undefined) return '';
  const items = isList(value) ? value : [value];
  if (items.length === 0 || items.some(({ text }) => text.trim() === '')) losses.add('empty', column.name);
  for (const { type, text } of items) {
    if (type === 'other') losses.add('datatypes', text);
    else if ((column.type === 'string' && type !== 'string') || column.isList !== isList(value))
      losses.add('mixed', text);
    if (column.isList && text.includes(';')) losses.add('semicolons', text);
  }
  return items.map(({ text }) => text).join(';');
}

/** These files are for a loader, so a cell that starts with `=` gets no guard against spreadsheets: it would be stored. */
function lineOf(cells: readonly string[]): string {
  return `${cells.map((cell) => (/[",\r\n]|^\s|\s$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',')}\n`;
}

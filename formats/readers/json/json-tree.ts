import { literal, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { checkedText } from '../../checked-terms.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { type Container, JsonParser, type ScalarKind } from './json-parser.js';

/** Numbers keep all their digits. */
export function scalarOf(kind: ScalarKind, text: string): Term | null {
  if (kind === 'null') return null;
  if (kind === 'string') return literal(checkedText(text));
  if (kind === 'boolean') return literal(text, XSD.boolean);
  if (text === 'NaN' || text.endsWith('Infinity')) return literal(text.replace('Infinity', 'INF'), XSD.double);
  return literal(text, /e/i.test(text) ? XSD.double : text.includes('.') ? XSD.decimal : XSD.integer);
}

/** A container that keeps its values in memory. */
export function treeContainer(kind: 'object' | 'array'): Container<PropertyValue> {
  if (kind === 'array') {
    const items: PropertyValue[] = [];
    return { add: (item) => items.push(item), close: () => items };
  }
  const members = new Map<string, PropertyValue>();
  return { add: (value, key) => members.set(checkedText(key), value), close: () => members };
}

export function parseJson(text: string, sink: DocumentSink): PropertyValue | undefined {
  const values: PropertyValue[] = [];
  const parser = new JsonParser(
    { scalar: scalarOf, open: treeContainer, document: (value) => values.push(value) },
    sink,
  );
  parser.write(text);
  parser.end();
  return values.length === 1 ? values[0] : undefined;
}

import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { literal, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import type { PropertyValue } from '../../property-graph.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { parseJson } from '../json/json-tree.js';
import { asPlainNumber, infinityIn, numberIn } from '../table/values/numbers.js';
import type { Attributes } from '../xml.js';

/** GraphML's declaration of a property. */
export interface Key {
  readonly name: string;
  /** `node`, `edge`, `all` and so on. */
  readonly domain: string;
  readonly type: 'string' | 'number' | 'boolean' | 'list';
  /** Whether it holds yEd's drawing instructions. */
  readonly isDrawing: boolean;
}

const NUMBER_TYPES = ['int', 'integer', 'long', 'short', 'byte', 'float', 'double'];
const BOOLEANS: ReadonlyMap<string, string> = new Map(
  Object.entries({ true: 'true', 1: 'true', false: 'false', 0: 'false' }),
);

/** The keys of one document. */
export class Keys {
  /** yEd writes an empty `data` element for every property that is not set. */
  isYed = false;
  /** APOC gives a key for nodes and a key for edges the same id, so the domain is part of the map's key. */
  readonly #keys = new Map<string, Key>();
  readonly #defaults: [Key, string][] = [];

  declare(attributes: Attributes): Key {
    const { id = '', for: domain = 'all', 'attr.name': name, 'attr.type': type = 'string' } = attributes;
    const key: Key = {
      name: name || id,
      domain,
      type: attributes['attr.list']
        ? 'list'
        : NUMBER_TYPES.includes(type)
          ? 'number'
          : type === 'boolean'
            ? type
            : 'string',
      isDrawing: 'yfiles.type' in attributes || 'y:attr.uri' in attributes,
    };
    this.isYed ||= key.isDrawing;
    this.#keys.set(`${domain} ${id}`, key);
    return key;
  }

  /** Some tools declare a key for the wrong domain, and APOC can leave one undeclared. */
  find(domain: string, id: string): Key {
    for (const candidate of [domain, 'all', 'node', 'edge', 'graph']) {
      const key = this.#keys.get(`${candidate} ${id}`);
      if (key) return key;
    }
    return { name: id, domain, type: 'string', isDrawing: false };
  }

  setDefault(key: Key, text: string): void {
    if (text.trim() !== '') this.#defaults.push([key, text]);
  }

  defaultsOf(domain: string): [Key, string][] {
    return this.#defaults.filter(([key]) => key.domain === domain || key.domain === 'all');
  }
}

export function parseValue({ name, type }: Key, text: string, sink: DocumentSink): PropertyValue {
  if (type === 'string') return literal(text);
  const trimmed = text.trim();
  const value = type === 'number' ? numberOf(trimmed) : type === 'boolean' ? booleanOf(trimmed) : listOf(trimmed, sink);
  if (value) return value;
  throw badInput(`${excerpt(text)} is not a ${type}, as the key ${excerpt(name)} declares.`);
}

function numberOf(text: string): Term | undefined {
  if (/^nan$/i.test(text)) return literal('NaN', XSD.double);
  return /[, ]/.test(text)
    ? undefined
    : (numberIn(asPlainNumber(text.replace(/\.$/, '.0')), 'point') ?? infinityIn(text));
}

function booleanOf(text: string): Term | undefined {
  const value = BOOLEANS.get(text.toLowerCase());
  return value === undefined ? undefined : literal(value, XSD.boolean);
}

/** APOC writes a list as JSON. */
function listOf(text: string, sink: DocumentSink): PropertyValue | undefined {
  try {
    const value = parseJson(text, sink);
    return Array.isArray(value) ? value : undefined;
  } catch (error) {
    if (error instanceof KgsqlError && error.code === 'SYNTAX_ERROR') return undefined;
    throw error;
  }
}

import { datatypeOf, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { PropertyValue } from '../../property-graph.js';
import type { Container, JsonBuilder } from '../json/json-parser.js';
import { scalarOf, treeContainer } from '../json/json-tree.js';

export type JsonObject = Map<string, PropertyValue>;

/** Where a record stands: in the member for nodes or for edges, or at the top of the file. */
export type Section = 'nodes' | 'edges' | 'top';

export interface RecordHandler {
  record(value: PropertyValue, section: Section, line: number): void;
  /** A member of the outermost object has ended. Lists and objects that are not kept are given as `[]`, or `null` if empty. */
  member?(key: string, value: PropertyValue, line: number): void;
  sectionStart?(section: Section): void;
}

export const SECTIONS: ReadonlyMap<string, Section> = new Map([
  ['nodes', 'nodes'],
  ['links', 'edges'],
  ['edges', 'edges'],
  ['rels', 'edges'],
]);
/** The members of one of APOC's records that are not scalars. */
const APOC_MEMBERS = ['labels', 'properties', 'start', 'end'];

/** Streams a JSON graph, holding one node or edge at a time. */
export function recordBuilder(handler: RecordHandler): JsonBuilder<PropertyValue> {
  let isInObject = false;
  let isSkipping = false;
  const records = (section: Section): Container<PropertyValue> => ({
    add: (value, _key, line) => handler.record(value, section, line),
    close: () => null,
  });
  return {
    takesNonFinite: true,
    scalar: scalarOf,
    open(kind, depth, key = '') {
      if (depth === 0) {
        isInObject = kind === 'object';
        isSkipping = false;
        return isInObject ? outermostObject(handler) : records('top');
      }
      if (depth === 1 && isInObject) {
        const section = SECTIONS.get(key);
        isSkipping = !section && !APOC_MEMBERS.includes(key);
        if (section) handler.sectionStart?.(section);
        if (section) return records(section);
      }
      return isSkipping ? skipped() : treeContainer(kind);
    },
    document(value, line) {
      if (value !== null) handler.record(value, 'top', line);
    },
  };
}

/** The outermost object is a record itself, unless it holds sections. */
function outermostObject(handler: RecordHandler): Container<PropertyValue> {
  const members: JsonObject = new Map();
  return {
    add(value, key, line) {
      members.set(key, value);
      if (!SECTIONS.has(key)) handler.member?.(key, value, line);
    },
    close: () => ([...SECTIONS.keys()].some((key) => members.has(key)) ? null : members),
  };
}

function skipped(): Container<PropertyValue> {
  let value: PropertyValue = null;
  return {
    add() {
      value ??= [];
    },
    close: () => value,
  };
}

export function isObject(value: PropertyValue | undefined): value is JsonObject {
  return value instanceof Map;
}

/** The text of a string, a number or a Boolean. */
export function scalarText(value: PropertyValue | undefined): string | undefined {
  return typeof value === 'string' ? textOf(value) : undefined;
}

export function isInteger(value: PropertyValue | undefined): value is Term {
  return typeof value === 'string' && datatypeOf(value) === XSD.integer;
}

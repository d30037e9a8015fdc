import { badInput } from '../../../../core/runtime/errors.js';
import type { Term } from '../../../../core/terms/term.js';
import { checkedIri, excerpt } from '../../../checked-terms.js';
import { COLUMN_TYPES } from '../table-options.js';
import type { KeyFormat, KeyFormats } from './keys.js';
import { type LayoutContext, type Property, readText, unguarded } from './layout.js';

/** The end of a heading such as `supplier_id`, `supplierID` or `Supplier.id`. */
export const ID_SUFFIX = /[ _.-](?:id|I[dD])$|(?<=[a-z])I[dD]$/;

/** The usual headings of an edge table, in lower case. */
export const SUBJECT_HEADINGS = ['subject', 'source', 'from', 'head', 'start', 'src', 'node1', 's'];
export const OBJECT_HEADINGS = ['object', 'target', 'to', 'tail', 'end', 'dst', 'node2', 'o'];
export const PREDICATE_HEADINGS = ['predicate', 'relation', 'relationship', 'edge_label'];

/** A column that holds the keys of nodes, and the class that those nodes are named after. */
export interface Reference {
  readonly index: number;
  readonly type: Term | undefined;
}

/** What the flags say of the columns of one table. */
export class Columns {
  readonly #types = new Map<number, Property['type'] | 'skip'>();
  readonly #links = new Set<number>();
  readonly #declaredText = new Set<number>();

  constructor(
    private readonly context: LayoutContext,
    private readonly keyFormats?: KeyFormats,
  ) {
    for (const assignment of context.options.column ?? []) this.#declareType(assignment);
    for (const link of context.options.link ?? []) this.#declareLink(this.reference('--link', link));
  }

  /** A flag names a column by its heading or, failing that, by its position from 1. */
  indexOf(flag: string, name: string): number {
    const indexes = this.#indexesOf(flag, name);
    if (indexes.length === 1) return indexes[0];
    const positions = indexes.map((index) => index + 1).join(' or ');
    throw badInput(`Several columns are named ${excerpt(name)}. Give ${flag} a position: ${positions}.`);
  }

  /** Reads `COLUMN`, `COLUMN=CLASS` or, for no class, `COLUMN=`. The headings in `classless` suggest no class. */
  reference(flag: string, text: string, classless: readonly string[] = []): Reference {
    const { header, names, options } = this.context;
    const [column, type] = header.includes(text) ? [text] : splitAssignment(text);
    const index = this.indexOf(flag, column);
    if (type !== undefined) return { index, type: type === '' ? undefined : names.word(type) };
    const stem = header[index].replace(ID_SUFFIX, '');
    const isClassless = options.header === false || classless.includes(stem.toLowerCase());
    return { index, type: isClassless ? undefined : names.asClass(stem) };
  }

  /** A column that is declared as text keeps its keys exactly as they are written. */
  keyFormat({ index, type }: Reference, isKey = false): KeyFormat | undefined {
    return this.#declaredText.has(index) ? undefined : this.keyFormats?.of(type, index, isKey);
  }

  isDeclared(index: number): boolean {
    return this.#types.has(index);
  }

  /** A property for each column that a flag declares or that is not `structural`. `defaults` overrides detection. */
  properties(structural: readonly number[], defaults?: (heading: string) => Partial<Property>): Property[] {
    const { header, names } = this.context;
    return header.flatMap((name, index) => {
      const declared = this.#types.get(index);
      if (declared === 'skip' || (!declared && structural.includes(index))) return [];
      const property: Property = { index, name, predicate: names.word(name), type: 'any', ...defaults?.(name) };
      return declared ? { ...property, type: declared, isLink: this.#links.has(index) } : property;
    });
  }

  #indexesOf(flag: string, name: string): number[] {
    const { header } = this.context;
    const isSame = (heading: string): boolean =>
      header.includes(name) ? heading === name : heading.toLowerCase() === name.toLowerCase();
    const indexes = header.flatMap((heading, index) => (isSame(heading) ? index : []));
    if (indexes.length > 0) return indexes;
    if (/^[1-9]\d*$/.test(name) && Number(name) <= header.length) return [Number(name) - 1];
    throw badInput(`${flag} names the column ${excerpt(name)}, and the columns are ${header.map(excerpt).join(', ')}.`);
  }

  #declareType(assignment: string): void {
    const [column, name] = splitAssignment(assignment);
    const type = COLUMN_TYPES.find((known) => known === name);
    if (!type) throw badInput(`--column takes COLUMN=TYPE, where TYPE is one of ${COLUMN_TYPES.join(', ')}.`);
    const readIri = (cell: string): Term => this.context.names.parse(cell.trim()) ?? checkedIri(cell.trim());
    for (const index of this.#indexesOf('--column', column)) {
      this.#types.set(index, type === 'text' ? readText : type === 'iri' ? readIri : type);
      if (type === 'text') this.#declaredText.add(index);
    }
  }

  #declareLink(link: Reference): void {
    const { header, names, warn } = this.context;
    const format = this.keyFormat(link);
    this.#links.add(link.index);
    this.#types.set(link.index, (cell) => {
      if (!format?.isMissing(cell)) return names.node(link.type, format?.keyOf(cell) ?? unguarded(cell.trim()));
      warn(`${excerpt(cell)} in the column ${excerpt(header[link.index])} is taken for no value.`);
      return undefined;
    });
  }
}

/** The first column that has one of these headings, in their order and in any case, or else -1. */
export function findColumn(header: readonly string[], headings: readonly string[]): number {
  const lowerCase = header.map((heading) => heading.toLowerCase());
  return lowerCase.indexOf(headings.find((heading) => lowerCase.includes(heading)) ?? '');
}

function splitAssignment(text: string): [name: string, value?: string] {
  const at = text.lastIndexOf('=');
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}

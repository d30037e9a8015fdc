import { abbreviator } from '../../../core/terms/abbreviate.js';
import { quote } from '../../../core/terms/serialize.js';
import { iri, localNameOf, needsLanguage, type Term } from '../../../core/terms/term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import type { Reader } from '../../api.js';
import { SHACL_NAMESPACE } from '../vocabulary.js';
import { type DraftProperty, type DraftShape, inferShapes } from './infer-shapes.js';
import { profileData } from './profile.js';

/** Every type of the typed API has these fields already. */
const TAKEN_NAMES = ['id', 'version', 'node', 'history'];
const TAKEN_ON_FACTS = [...TAKEN_NAMES, 'subject', 'value', 'statement'];

/** Shapes that the present data satisfies, as Turtle for a person to edit. It is empty if nothing has a class. */
export async function draftShapes(reader: Reader): Promise<string> {
  const shapes = inferShapes(await profileData(reader));
  return shapes.length === 0 ? '' : new DraftWriter(await reader.prefixes()).document(shapes);
}

/** One line of a shape: a property's constraints, and a comment. */
type Line = readonly [constraints: readonly string[], comment?: string | undefined];

class DraftWriter {
  readonly #namespaces: ReadonlyMap<string, string>;
  readonly #abbreviate: (term: Term) => string;
  readonly #usedPrefixes = new Set(['sh']);
  readonly #shapeIds = new Set<Term>();

  constructor(stored: ReadonlyMap<string, string>) {
    this.#namespaces = new Map([
      ...Object.entries(STANDARD_PREFIXES),
      ['', DEFAULT_NAMESPACE],
      ...stored,
      ['sh', SHACL_NAMESPACE],
    ]);
    this.#abbreviate = abbreviator(this.#namespaces);
  }

  document(shapes: readonly DraftShape[]): string {
    const ordered = shapes.toSorted(
      (left, right) => Number(left.isPredicate) - Number(right.isPredicate) || (left.target < right.target ? -1 : 1),
    );
    const blocks = ordered.map((shape) => this.#shape(shape));
    const prologue = [...this.#usedPrefixes]
      .sort()
      .map((prefix) => `PREFIX ${prefix}: <${this.#namespaces.get(prefix)}>\n`);
    const advice =
      '# These shapes describe the data as it is. Loosen what holds only by chance, then run "kgsql shapes set".\n';
    return [advice + prologue.join(''), ...blocks].join('\n');
  }

  #shape(shape: DraftShape): string {
    const { target, isPredicate, instances, properties } = shape;
    const lines = [...properties.map((property) => this.#property(property, shape)), ...this.#inverses(shape)];
    const heading = `# ${instances} ${isPredicate ? 'statement' : 'instance'}${instances === 1 ? '' : 's'}\n`;
    const start = `${heading}${this.#term(this.#idOf(shape))} a sh:NodeShape ; sh:targetClass ${this.#term(target)}`;
    if (lines.length === 0) return `${start} .\n`;
    const body = lines.map(([constraints, comment], index) => {
      return `  [ ${constraints.join(' ; ')} ] ${index < lines.length - 1 ? ',' : '.'}${comment ? ` # ${comment}` : ''}\n`;
    });
    return `${start} ; sh:property\n${body.join('')}`;
  }

  #property(property: DraftProperty, { target, isPredicate, instances }: DraftShape): Line {
    const { predicate, subjects, isMany, hasIllTyped, repeatsLanguage, datatypes, links } = property;
    const name = localNameOf(predicate);
    const isTaken = (isPredicate ? TAKEN_ON_FACTS : TAKEN_NAMES).includes(name);
    const isText = links.size === 0 && [...datatypes].every((each) => each === XSD.string || needsLanguage(each));
    const constraints = [
      `sh:path ${this.#term(predicate)}`,
      isTaken && `sh:name ${quote(lowerFirst(localNameOf(target)) + upperFirst(name))}`,
      this.#range(property),
      subjects === instances && 'sh:minCount 1',
      !isMany && 'sh:maxCount 1',
      isMany && isText && !repeatsLanguage && 'sh:uniqueLang true',
    ];
    const comments = [
      subjects < instances && `${subjects} of ${instances}`,
      hasIllTyped && 'some values do not fit their datatype',
    ];
    return [constraints.filter((part) => typeof part === 'string'), comments.filter(Boolean).join('; ')];
  }

  #range({ class: type, datatypes, links, hasIllTyped, hasBlankNodes }: DraftProperty): string | undefined {
    if (type !== undefined) return `sh:class ${this.#term(type)}`;
    if (datatypes.size === 0) return `sh:nodeKind ${hasBlankNodes ? 'sh:BlankNodeOrIRI' : 'sh:IRI'}`;
    if (links.size > 0) return undefined;
    if (hasIllTyped) return 'sh:nodeKind sh:Literal';
    const choices = [...datatypes].sort().map((datatype) => `sh:datatype ${this.#term(datatype)}`);
    return choices.length === 1 ? choices[0] : `sh:or ( ${choices.map((choice) => `[ ${choice} ]`).join(' ')} )`;
  }

  /** An inverse is named after the class that it leads to, where that tells it from the other fields. */
  #inverses({ target, properties, inverses }: DraftShape): Line[] {
    const nameOf = (type: Term): string => plural(lowerFirst(localNameOf(type)));
    const names = [
      ...properties.map(({ predicate }) => localNameOf(predicate)),
      ...inverses.map((each) => nameOf(each.class)),
    ];
    return inverses.map(({ predicate, class: type }) => {
      const isClear = type !== target && names.filter((name) => name === nameOf(type)).length === 1;
      const name = isClear ? [`sh:name ${quote(nameOf(type))}`] : [];
      return [[`sh:path [ sh:inversePath ${this.#term(predicate)} ]`, ...name, `sh:class ${this.#term(type)}`]];
    });
  }

  #idOf({ target, isPredicate }: DraftShape): Term {
    const stem = `${this.#namespaces.get('')}${upperFirst(localNameOf(target))}${isPredicate ? 'Fact' : ''}Shape`;
    let id = iri(stem);
    for (let number = 2; this.#shapeIds.has(id); number++) id = iri(stem + number);
    this.#shapeIds.add(id);
    return id;
  }

  #term(term: Term): string {
    const text = this.#abbreviate(term);
    if (!text.startsWith('<')) this.#usedPrefixes.add(text.slice(0, text.indexOf(':')));
    return text;
  }
}

function plural(noun: string): string {
  if (/[^aeiou]y$/.test(noun)) return `${noun.slice(0, -1)}ies`;
  if (/(ss|us|x|ch|sh)$/.test(noun)) return `${noun}es`;
  return noun.endsWith('s') ? noun : `${noun}s`;
}

function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

import { excerpt } from '../../checked-terms.js';
import { syntaxError } from '../../staging/document-sink.js';
import type { ActiveContext, Contexts } from './contexts.js';
import { type Json, type JsonObject, type JsonTree, membersOf } from './json-tree.js';

const KEYWORDS: ReadonlySet<string> = new Set(
  ['id', 'type', 'value', 'language', 'direction', 'index', 'list', 'set', 'graph', 'included', 'reverse'].map(
    (name) => `@${name}`,
  ),
);

export interface Property {
  readonly key: string;
  readonly value: Json;
  readonly context: ActiveContext;
}

/** An object's members, sorted by what its context makes of their keys. */
export interface ObjectParts {
  /** With all that the object's own `@context` and its types add. */
  readonly context: ActiveContext;
  /** Without what its types add. The types themselves are read in this one. */
  readonly typeContext: ActiveContext;
  readonly keywords: Map<string, Json>;
  readonly properties: Property[];
}

/** Works out the context of each object and what its keys mean: steps 7 to 14 of JSON-LD's expansion algorithm. */
export class ObjectReader {
  constructor(
    private readonly tree: JsonTree,
    private readonly contexts: Contexts,
    private readonly ignore: (what: string) => void,
  ) {}

  /** `key` is the property that the object is a value of. `isInMap` is for the values of an index, id or type map. */
  async partsOf(
    object: JsonObject,
    outer: ActiveContext,
    key: string | undefined,
    isInMap: boolean,
  ): Promise<ObjectParts> {
    const scoped = key === undefined ? undefined : outer.definitionOf(key).scoped;
    let context = outer.previous && !isInMap && isNode(object, outer) ? outer.previous : outer;
    if (scoped) context = await this.contexts.apply(context, scoped, 'property');
    const embedded = object.get('@context');
    if (embedded !== undefined)
      context = await this.contexts.apply(context, this.tree.serialize(embedded, false), 'embedded');

    const typeContext = context;
    for (const type of this.#typesOf(object, typeContext)) {
      const { scoped: ofType } = typeContext.definitionOf(type);
      if (ofType) context = await this.contexts.apply(context, ofType, 'type');
    }
    const parts: ObjectParts = { context, typeContext, keywords: new Map(), properties: [] };
    const nests = this.#sort(object, context, parts);
    for (const nest of nests) nests.push(...(await this.#unnest(nest, parts)));
    return parts;
  }

  #typesOf(object: JsonObject, context: ActiveContext): string[] {
    const types: string[] = [];
    for (const [key, value] of object) {
      if (typeof key !== 'string' || context.definitionOf(key).iri !== '@type') continue;
      for (const type of this.tree.itemsOf(value)) {
        if (typeof type !== 'string') throw syntaxError('@type must be a string or an array of strings');
        types.push(type);
      }
    }
    return types.sort();
  }

  /** Returns the `@nest` members, whose own members belong to the object too. */
  #sort(object: JsonObject, context: ActiveContext, { keywords, properties }: ObjectParts): Property[] {
    const nests: Property[] = [];
    for (const [key, value] of object) {
      if (typeof key !== 'string' || key === '@context') continue;
      const { iri } = context.definitionOf(key);
      if (iri === null) continue;
      if (iri === '@nest') nests.push({ key, value, context });
      else if (KEYWORDS.has(iri)) keywords.set(iri, this.#joined(iri, keywords.get(iri), value));
      else if (iri.includes(':')) properties.push({ key, value, context });
      else this.ignore(`the key ${excerpt(key)}, which the context does not map to an IRI`);
    }
    return nests;
  }

  #joined(keyword: string, earlier: Json | undefined, value: Json): Json {
    if (earlier === undefined) return value;
    if (keyword !== '@type' && keyword !== '@included')
      throw syntaxError(`Two keys of this object stand for ${keyword}`);
    return [...this.tree.itemsOf(earlier), ...this.tree.itemsOf(value)];
  }

  async #unnest({ key, value, context: outer }: Property, parts: ObjectParts): Promise<Property[]> {
    const { scoped } = outer.definitionOf(key);
    const context = scoped ? await this.contexts.apply(outer, scoped, 'property') : outer;
    return [...this.tree.itemsOf(value)].flatMap((nested) => {
      if (nested instanceof Map && !keywordsOf(nested, context).includes('@value'))
        return this.#sort(nested, context, parts);
      throw syntaxError('@nest must hold objects with properties');
    });
  }
}

/** What each of the object's keys stands for, be that a keyword or an IRI. */
export function keywordsOf(object: JsonObject, context: ActiveContext): (string | null)[] {
  return Array.from(membersOf(object), ([key]) => context.definitionOf(key).iri);
}

/** As opposed to a value or a mere reference, which stay in the scope of their parent's types. */
function isNode(object: JsonObject, context: ActiveContext): boolean {
  const keywords = keywordsOf(object, context);
  return !keywords.includes('@value') && !(keywords.length === 1 && keywords[0] === '@id');
}

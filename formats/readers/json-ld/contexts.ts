import { ContextParser, type IJsonLdContext, type JsonLdContext, JsonLdContextNormalized } from 'jsonld-context-parser';
import { LRUCache } from 'lru-cache';
import { isRecord } from '../../../core/runtime/collections.js';
import { badInput, KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { excerpt } from '../../checked-terms.js';
import { syntaxError } from '../../staging/document-sink.js';
import { isSchemaOrg, schemaOrgContext } from './schema-org.js';

export interface JsonLdOptions {
  readonly baseIri?: string | undefined;
  /** The texts of contexts, by their addresses. */
  readonly contexts?: Readonly<Record<string, string>> | undefined;
  /** Fetches the text of any other context. Without it, none is allowed but that of schema.org. */
  readonly loadContext?: ((url: string) => Promise<string>) | undefined;
}

/** What a context says about a key. */
export interface Definition {
  /** An IRI or a keyword. `null` if the context says to leave the key out. */
  readonly iri: string | null;
  readonly type: string | undefined;
  readonly container: Readonly<Record<string, true | undefined>> | undefined;
  readonly language: string | null | undefined;
  readonly direction: string | null | undefined;
  readonly isReverse: boolean;
  /** The property that the keys of an index map are values of. */
  readonly index: string | undefined;
  /** The JSON of its scoped context. */
  readonly scoped: string | undefined;
}

/** Why a context applies, which decides whether it may redefine protected terms and whether nested nodes have it. */
type Origin = 'embedded' | 'property' | 'type';

const MAX_CACHED_KEYS = 2 ** 12;
const MAX_CACHED_CONTEXTS = 512;
const MAX_CACHED_CHARACTERS = 2 ** 23;

/** The context in force at some place of a document. */
export class ActiveContext {
  readonly #terms: JsonLdContextNormalized;
  readonly #definitions = new Map<string, Definition>();

  constructor(
    readonly number: number,
    readonly raw: ReturnType<JsonLdContextNormalized['getContextRaw']>,
    /** Set if this one does not reach into nested nodes, which have that one instead. */
    readonly previous?: ActiveContext,
  ) {
    // Without a prototype, a key such as "constructor" is a key like any other.
    this.#terms = new JsonLdContextNormalized(Object.assign(Object.create(null), raw));
  }

  definitionOf(key: string): Definition {
    let definition = this.#definitions.get(key);
    if (definition) return definition;
    if (this.#definitions.size === MAX_CACHED_KEYS) this.#definitions.clear();
    const given: ActiveContext['raw'] = Object.hasOwn(this.raw, key) && isRecord(this.raw[key]) ? this.raw[key] : {};
    const setting = (name: string): string | null | undefined => (name in given ? given : this.raw)[name];
    definition = {
      iri: /^@[a-z]+$/i.test(key) ? key : this.#expand(key, true),
      type: given['@type'],
      container: given['@container'] ?? undefined,
      language: setting('@language'),
      direction: setting('@direction'),
      isReverse: Boolean(given['@reverse']),
      index: given['@index'],
      scoped: '@context' in given ? JSON.stringify(given['@context']) : undefined,
    };
    this.#definitions.set(key, definition);
    return definition;
  }

  /** For the value of `@id`. */
  expandId(text: string): string | null {
    return this.#expand(text, false);
  }

  /** For the value of `@type`, which may be a term, or else relative to the base. */
  expandType(text: string): string | null {
    const { iri } = this.definitionOf(text);
    return iri === text ? this.#expand(text, false) : iri;
  }

  #expand(text: string, isVocabulary: boolean): string | null {
    try {
      return this.#terms.expandTerm(text, isVocabulary);
    } catch (error) {
      throw syntaxError(messageOf(error));
    }
  }
}

/** Processes the contexts of one file. Most files repeat a few of them, so the results are kept. */
export class Contexts {
  readonly initial: ActiveContext;
  readonly #parser: ContextParser;
  readonly #cache = new LRUCache<string, ActiveContext>({ max: MAX_CACHED_CONTEXTS, maxSize: MAX_CACHED_CHARACTERS });
  #count = 0;
  /** Why a context could not be loaded. The library passes on only the message. */
  loadFailure: unknown;

  constructor(private readonly options: JsonLdOptions) {
    this.initial = new ActiveContext(0, options.baseIri ? { '@base': options.baseIri, '@__baseDocument': true } : {});
    const load = (url: string): Promise<IJsonLdContext> =>
      this.#load(url).catch((error: unknown) => {
        this.loadFailure = error;
        throw error;
      }) as Promise<IJsonLdContext>;
    this.#parser = new ContextParser({ documentLoader: { load }, redirectSchemaOrgHttps: false });
  }

  async apply(outer: ActiveContext, json: string, origin: Origin): Promise<ActiveContext> {
    const key = `${outer.number} ${origin} ${json}`;
    const known = this.#cache.get(key);
    if (known) return known;
    const local: JsonLdContext = JSON.parse(json);
    const settings = {
      baseIRI: this.options.baseIri,
      parentContext: outer.raw,
      ignoreProtection: origin === 'property',
      disallowDirectlyNestedContext: origin === 'embedded',
    };
    const parsed = await this.#parser.parse(local, settings).catch((error: unknown) => {
      throw this.loadFailure ?? syntaxError(messageOf(error));
    });
    if ((parsed.getContextRaw()['@version'] ?? 1.1) !== 1.1) throw syntaxError('@version must be 1.1');
    const propagates = (isRecord(local) ? local['@propagate'] : undefined) ?? origin !== 'type';
    const inherited = local === null ? undefined : outer.previous;
    const context = new ActiveContext(
      ++this.#count,
      parsed.getContextRaw(),
      propagates ? inherited : (outer.previous ?? outer),
    );
    this.#cache.set(key, context, { size: key.length + Object.keys(context.raw).length * 50 });
    return context;
  }

  async #load(url: string): Promise<object> {
    const text = this.#givenText(url);
    if (text === undefined && isSchemaOrg(url)) return schemaOrgContext();
    const json = text ?? (await (this.options.loadContext ?? refuseContext)(url));
    try {
      const document = JSON.parse(json);
      return text !== undefined && !('@context' in document) ? { '@context': document } : document;
    } catch {
      throw badInput(`The context ${url} is not JSON.`);
    }
  }

  /** The user may name a context as the document does, by a relative address. */
  #givenText(url: string): string | undefined {
    const { contexts = {}, baseIri } = this.options;
    const normalized = (address: string): string =>
      URL.canParse(address, baseIri) ? new URL(address, baseIri).href : address;
    return Object.entries(contexts).find(([address]) => normalized(address) === normalized(url))?.[1];
  }
}

async function refuseContext(url: string): Promise<string> {
  const advice =
    'Put the context in the document, or load the file with kgsql import and either --context URL=FILE or --allow-remote.';
  throw new KgsqlError('FORBIDDEN', `The remote context ${excerpt(url)} was not fetched. ${advice}`);
}

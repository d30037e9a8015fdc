import { createRequire } from 'node:module';
import type * as Slimdom from 'slimdom';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import { iri, literal, type Term } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { truncate } from '../syntax/location.js';

export type Namespaces = readonly (readonly [prefix: string, namespace: string])[];

export interface XPathCall {
  /** The document, as messages call it. */
  readonly name: string;
  readonly xml: string;
  /** An XML literal may hold text and several elements side by side, unlike a document. */
  readonly mayBeFragment: boolean;
  readonly expression: string;
}

/** The part of fontoxpath that is used. Its own declarations would bring the browser's globals into every file. */
interface Fontoxpath {
  evaluateXPathToStrings(expression: string, node: unknown, facade: null, variables: null, options: object): string[];
  parseScript(expression: string, options: object, factory: Slimdom.Document): unknown;
  registerCustomXPathFunction(
    name: { namespaceURI: string; localName: string },
    parameters: readonly string[],
    result: string,
    call: (context: { currentContext: ItemCollector }, text: string, type: string) => null,
  ): void;
}

const BYTES_PER_ITEM = 96;
const DOCUMENT_NODE = 9;
const EXTERNAL_ENTITY = /<!ENTITY\s+(?:%\s+)?\S+\s+(?:SYSTEM|PUBLIC)\s/;
/** CDATA sections and comments, in which `<!DOCTYPE` declares nothing. */
const UNPARSED_TEXT = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)/gs;
/** The atomic types that an item keeps, each before those that it derives from. Any other item gives a string. */
const KEPT_TYPES: ReadonlyMap<string, Term> = new Map(
  'integer decimal double float boolean dateTime date time yearMonthDuration dayTimeDuration duration'
    .split(' ')
    .map((type) => [type, iri(STANDARD_PREFIXES.xsd + type)]),
);
/** The XPath expression for the name of the context item's type. */
const TYPE_OF_ITEM = [
  "if (. instance of node() or . instance of xs:string) then 'string'",
  ...Array.from(KEPT_TYPES.keys(), (type) => `if (. instance of xs:${type}) then '${type}'`),
  "'string'",
].join(' else ');

let libraries: { readonly fontoxpath: Fontoxpath; readonly slimdom: typeof Slimdom } | undefined;

/** Takes the items one by one, so that an endless sequence meets the memory limit before it is built. */
class ItemCollector {
  items: Term[] = [];
  #bytes = 0;

  constructor(private readonly maxMemory: number) {}

  get isFull(): boolean {
    return this.#bytes > this.maxMemory;
  }

  add(text: string, type: string): null {
    this.#bytes += BYTES_PER_ITEM + 2 * text.length;
    if (this.isFull) throw limitExceeded('maxMemory', this.maxMemory);
    this.items.push(literal(text.toWellFormed(), KEPT_TYPES.get(type) ?? XSD.string));
    return null;
  }
}

/** The items of each call. It runs on a worker thread, which is ended if the request times out. */
export function evaluateXPaths(calls: readonly XPathCall[], namespaces: Namespaces, limits: Limits): Term[][] {
  const { fontoxpath, slimdom } = loadLibraries();
  const prefixes = new Map(namespaces);
  const collector = new ItemCollector(limits.maxMemory);
  const options = {
    currentContext: collector,
    // As in XPath itself, a name without a prefix is in no namespace, whatever `:` means in the command.
    namespaceResolver: (prefix: string): string | null => (prefix && prefixes.get(prefix)) || null,
    xmlSerializer: new slimdom.XMLSerializer(),
    logger: { trace: (): void => {} },
  };
  const checked = new Set<string>();
  return calls.map((call) => {
    const { expression } = call;
    const document = parseXml(call, slimdom);
    collector.items = [];
    try {
      // It is parsed by itself first, so that a syntax error speaks of the user's text alone.
      if (!checked.has(expression)) fontoxpath.parseScript(expression, { annotateAst: false }, new slimdom.Document());
      checked.add(expression);
      const collecting = `(${expression}) ! Q{${STANDARD_PREFIXES.kgsql}}collect(string(.), ${TYPE_OF_ITEM})`;
      fontoxpath.evaluateXPathToStrings(collecting, document, null, null, options);
    } catch (error) {
      if (collector.isFull) throw limitExceeded('maxMemory', limits.maxMemory);
      throw badInput(`The XPath "${truncate(expression)}" failed: ${reasonOf(error)}`);
    }
    return collector.items;
  });
}

function parseXml({ name, xml, mayBeFragment }: XPathCall, slimdom: typeof Slimdom): Slimdom.Node {
  let document: Slimdom.Document;
  try {
    // XPath's `/` needs a document at the top, and the DOM's own documents can hold only one element.
    if (mayBeFragment && !xml.replace(UNPARSED_TEXT, '').includes('<!DOCTYPE')) {
      return Object.defineProperty(slimdom.parseXmlFragment(xml), 'nodeType', { value: DOCUMENT_NODE });
    }
    document = slimdom.parseXmlDocument(xml);
  } catch (error) {
    const [problem, place = ''] = messageOf(error).split('\n', 2);
    throw badInput(`xpath cannot read ${name} as XML: ${problem}. ${place.replace(/:$/, '.')}`.trimEnd());
  }
  // The parser never reads such an entity, but would leave its text out in silence.
  if (document.doctype && EXTERNAL_ENTITY.test(xml)) {
    throw badInput(`xpath cannot read ${name}, as it declares an external entity.`);
  }
  return document;
}

/** fontoxpath puts an excerpt before the line with the error's code, and sometimes a list of tokens after it. */
function reasonOf(error: unknown): string {
  const message = messageOf(error);
  const reason = /\b[A-Z]{4}\d{4}\b.*/.exec(message)?.[0] ?? message.split('\n', 1)[0];
  const [, line, column] = /at <>:(\d+):(\d+)/.exec(message) ?? [];
  return reason.replace(/\. Expected .*/, '') + (line ? `, at line ${line}, column ${column} of it.` : '');
}

/** They are loaded on first use, as most of a worker's jobs have no need of them. */
function loadLibraries(): NonNullable<typeof libraries> {
  if (libraries) return libraries;
  const require = createRequire(import.meta.url);
  const fontoxpath: Fontoxpath = require('fontoxpath');
  fontoxpath.registerCustomXPathFunction(
    { namespaceURI: STANDARD_PREFIXES.kgsql, localName: 'collect' },
    ['xs:string', 'xs:string'],
    'xs:string?',
    ({ currentContext }, text, type) => currentContext.add(text, type),
  );
  libraries = { fontoxpath, slimdom: require('slimdom') };
  return libraries;
}

import { type IActiveTag, RdfXmlParser } from 'rdfxml-streaming-parser';
import { resolve } from 'relative-to-absolute-iri';
import { KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import { refuseForeignXml } from '../../foreign-formats.js';
import { rdfFormatOfFile } from '../../rdf-formats.js';
import { type DocumentSink, syntaxError } from '../../staging/document-sink.js';
import { addQuad, declareRdfPrefix, type ParsedQuad, termFactory } from './rdfjs.js';
import { XmlEntities } from './xml-entities.js';
import { escapeXml, literalAttributes, type Namespaces, type Tag } from './xml-literal.js';

const RDF_NAMESPACE: string = STANDARD_PREFIXES.rdf;
/** Older files write these without `rdf:`. */
const RDF_ATTRIBUTES = new Set(['ID', 'about', 'resource', 'parseType', 'type', 'nodeID', 'datatype']);
/** Any other value means `Literal`. */
const PARSE_TYPES = new Set(['Resource', 'Collection', 'Triple']);
const ADVICE = 'Convert it to RDF, CSV or JSON';

interface RdfXmlOptions {
  readonly baseIri?: string | undefined;
  readonly format?: string | undefined;
}

/** The library's private members that are needed to read XML safely and in full. */
interface Internals {
  readonly activeTagStack: IActiveTag[];
  readonly saxParser: {
    readonly line: number;
    readonly ENTITIES: Record<string, string>;
    write(text: string): void;
    close(): void;
    on(event: 'error', listener: (error: Error) => void): void;
  };
}

export async function readRdfXml(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  { baseIri, format }: RdfXmlOptions,
): Promise<void> {
  const reader = new RdfXmlReader(sink, baseIri, (format ?? rdfFormatOfFile(sink.name)?.name) === 'rdfxml');
  for await (const piece of text) reader.feed(piece);
  reader.feed(undefined);
}

/** The library's parser, run without its stream, and mended where it would lose or garble text. */
class RdfXmlReader extends RdfXmlParser {
  readonly #internals = this as unknown as Internals;
  readonly #entities = new XmlEntities();
  /** One for each open element inside an XML literal. */
  readonly #literalNamespaces: Namespaces[] = [];
  /** The value of the latest `rdf:type` attribute. */
  #typeAttribute: string | undefined;
  #hasWarned = false;

  constructor(
    private readonly sink: DocumentSink,
    baseIri: string | undefined,
    /** Whether the file's extension or the user says that it is RDF/XML. */
    private readonly isDeclared: boolean,
  ) {
    super({ dataFactory: termFactory(sink), baseIRI: baseIri, validateUri: false });
    this.#internals.saxParser.on('error', (error) => {
      throw error;
    });
  }

  /** `undefined` ends the document. */
  feed(text: string | undefined): void {
    const { saxParser } = this.#internals;
    this.#entities.noteInput(text?.length ?? 0);
    try {
      if (text === undefined) saxParser.close();
      else saxParser.write(text);
    } catch (error) {
      const cause = error instanceof KgsqlError ? error : syntaxError(messageOf(error).replace(/^\d+:\d+: /, ''));
      throw this.sink.locate(cause, saxParser.line);
    }
  }

  override push(quad: ParsedQuad): boolean {
    this.sink.attempt(this.#internals.saxParser.line, () => addQuad(this.sink, quad));
    return true;
  }

  protected override onDoctype(doctype: string): void {
    this.#entities.declare(doctype, this.#internals.saxParser.ENTITIES);
  }

  protected override onTag(tag: Tag): void {
    const stack = this.#internals.activeTagStack;
    this.sink.checkNesting(stack.length + 1);
    if (stack.at(-1)?.childrenStringTags) {
      const { attributes, inner } = literalAttributes(tag, this.#literalNamespaces.at(-1) ?? new Map());
      this.#literalNamespaces.push(inner);
      super.onTag({ ...tag, attributes });
      return;
    }
    if (stack.length === 0) this.#checkRoot(tag);
    if (tag.uri === '')
      throw syntaxError(`The element <${tag.name}> has no namespace, so this is not RDF/XML. ${ADVICE}`);
    for (const name in tag.attributes) this.#normalize(tag.attributes[name]);
    if (stack.length === 0) this.#openRoot(tag);
    super.onTag(tag);
    // The library copies these to every descendant, and only needs them for an option that is off.
    delete stack[stack.length - 1].namespaces;
  }

  /** The library overlooks `xml:base` on a property element, and takes `rdf:type` there for a literal. */
  override onTagProperty(tag: Tag, active: IActiveTag, parent: IActiveTag): void {
    const base = tag.attributes['xml:base'];
    if (base) active.baseIRI = resolve(base.value, active.baseIRI);
    super.onTagProperty(tag, active, parent);
  }

  override emitTriple(...[subject, predicate, object, ...rest]: Parameters<RdfXmlParser['emitTriple']>): void {
    const isTypeAttribute = predicate.value === RDF.type && this.#typeAttribute === object.value;
    const active = this.#internals.activeTagStack.at(-1) ?? {};
    super.emitTriple(subject, predicate, isTypeAttribute ? this.valueToUri(object.value, active) : object, ...rest);
  }

  /** The library keeps only the last run of an element's text, which a comment or a CDATA section splits. */
  protected override onText(text: string): void {
    const tag = this.#internals.activeTagStack.at(-1);
    if (tag?.childrenStringTags) super.onText(escapeXml(text));
    else if (tag?.predicate) super.onText((tag.text ?? '') + text);
    else this.#rejectStrayText(text);
  }

  protected override onCloseTag(): void {
    const tag = this.#internals.activeTagStack.at(-1);
    if (tag?.childrenStringEmitClosingTag) this.#literalNamespaces.pop();
    else if (tag?.hadChildren && tag.text) this.#rejectStrayText(tag.text);
    super.onCloseTag();
  }

  /** The library would drop such text without a word. */
  #rejectStrayText(text: string): void {
    if (text.trim() === '') return;
    const cause =
      `The text ${excerpt(text.trim())} is not the value of a property. ` +
      'A property that holds markup needs rdf:parseType="Literal", and one with rdf:resource or other properties holds no text';
    this.sink.reject(syntaxError(cause), this.#internals.saxParser.line);
  }

  /** Almost any XML with namespaces fits the grammar of RDF/XML, and would give meaningless statements. */
  #checkRoot(tag: Tag): void {
    const attributes = Object.values(tag.attributes);
    const namesNode = attributes.some(({ uri, local }) => (uri === RDF_NAMESPACE || uri === '') && local === 'about');
    if (tag.uri === RDF_NAMESPACE || namesNode) return;
    refuseForeignXml({ name: tag.local, namespace: tag.uri });
    const declaresRdf = Object.values(tag.ns ?? {}).includes(RDF_NAMESPACE);
    if (tag.uri === '' || /[#:]$/.test(tag.uri) || (tag.uri.endsWith('/') && (declaresRdf || this.isDeclared))) return;
    throw syntaxError(`This is XML with the root <${tag.name}>, and not RDF/XML, whose root is <rdf:RDF>. ${ADVICE}`);
  }

  #normalize(attribute: Tag['attributes'][string]): void {
    if (attribute.uri === '' && RDF_ATTRIBUTES.has(attribute.local)) attribute.uri = RDF_NAMESPACE;
    if (attribute.uri === RDF_NAMESPACE) {
      if (attribute.local === 'type') this.#typeAttribute = attribute.value;
      if (attribute.local === 'parseType' && !PARSE_TYPES.has(attribute.value)) attribute.value = 'Literal';
    } else if (attribute.uri === '' && !/^xml/i.test(attribute.name) && !this.#hasWarned) {
      this.#hasWarned = true;
      const message = `Attributes without a namespace, such as ${excerpt(attribute.name)}, are left out.`;
      this.sink.warn(message, this.#internals.saxParser.line);
    }
  }

  #openRoot(tag: Tag): void {
    for (const [name, namespace] of Object.entries(tag.ns ?? {}))
      if (name) declareRdfPrefix(this.sink, name, namespace);
    // A lone node element needs no rdf:RDF around it, but without one the library overlooks its attributes.
    if (tag.uri !== RDF_NAMESPACE || tag.local !== 'RDF') {
      super.onTag({ ...tag, uri: RDF_NAMESPACE, local: 'RDF', attributes: {} });
    }
  }
}

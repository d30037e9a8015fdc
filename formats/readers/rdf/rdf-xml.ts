import { type IActiveTag, RdfXmlParser } from 'rdfxml-streaming-parser';
import { KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { type Intake, syntaxError } from '../../staging/intake.js';
import { addQuad, declareRdfPrefix, type ParsedQuad, termFactory } from './rdfjs.js';
import { XmlEntities } from './xml-entities.js';

type Tag = Parameters<RdfXmlParser['onTagResource']>[0];

/** What the library keeps to itself, and has to be reached to read XML safely and in full. */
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
  intake: Intake,
  baseIri: string | undefined,
): Promise<void> {
  const reader = new RdfXmlReader(intake, baseIri);
  for await (const piece of text) reader.feed(piece);
  reader.feed(undefined);
}

/** The library's parser, run without its stream, and mended where it would lose or garble text. */
class RdfXmlReader extends RdfXmlParser {
  readonly #internals = this as unknown as Internals;
  readonly #entities = new XmlEntities();

  constructor(
    private readonly intake: Intake,
    baseIri: string | undefined,
  ) {
    super({ dataFactory: termFactory(intake), baseIRI: baseIri, validateUri: false });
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
      throw this.intake.locate(cause, saxParser.line);
    }
  }

  override push(quad: ParsedQuad): boolean {
    this.intake.attempt(this.#internals.saxParser.line, () => addQuad(this.intake, quad));
    return true;
  }

  protected override onDoctype(doctype: string): void {
    this.#entities.declare(doctype, this.#internals.saxParser.ENTITIES);
  }

  protected override onTag(tag: Tag): void {
    const stack = this.#internals.activeTagStack;
    this.intake.checkNesting(stack.length + 1);
    if (stack.length === 0) this.#openRoot(tag);
    if (stack.at(-1)?.childrenStringTags) {
      for (const attribute of Object.values(tag.attributes)) attribute.value = escapeXml(attribute.value, /[&<"]/g);
    } else if (tag.uri === '') {
      throw syntaxError(`The element <${tag.name}> has no namespace, so this is not RDF/XML`);
    }
    super.onTag(tag);
    // The library copies these to every descendant, and only needs them for an option that is off.
    delete stack[stack.length - 1].namespaces;
  }

  /** The library keeps only the last run of an element's text, which a comment or a CDATA section splits. */
  protected override onText(text: string): void {
    const tag = this.#internals.activeTagStack.at(-1);
    super.onText(tag?.childrenStringTags ? escapeXml(text, /[&<>]/g) : (tag?.text ?? '') + text);
  }

  #openRoot(tag: Tag): void {
    for (const [name, namespace] of Object.entries(tag.ns ?? {}))
      if (name) declareRdfPrefix(this.intake, name, namespace);
    // A lone node element needs no rdf:RDF around it, but without one the library overlooks its attributes.
    if (tag.uri !== STANDARD_PREFIXES.rdf || tag.local !== 'RDF') {
      super.onTag({ ...tag, uri: STANDARD_PREFIXES.rdf, local: 'RDF', attributes: {} });
    }
  }
}

const XML_ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escapeXml(text: string, special: RegExp): string {
  return text.replace(special, (character) => XML_ESCAPES[character]);
}

import { type IJsonLdParserOptions, JsonLdParser } from 'jsonld-streaming-parser';
import { badInput, KgsqlError, messageOf } from '../../../storage/errors.js';
import { excerpt } from '../../checked-terms.js';
import { type Intake, syntaxError } from '../../staging/intake.js';
import { JsonParser } from '../json/json-parser.js';
import { JsonLdOutline, type NodeText } from './json-ld-outline.js';
import { addQuad, declareRdfPrefix, type ParsedQuad, termFactory, termOf } from './rdfjs.js';

export interface JsonLdOptions {
  readonly baseIri?: string | undefined;
  /** Gives the text of a remote context. Without it, none is allowed. */
  readonly loadContext?: ((url: string) => Promise<string>) | undefined;
}

type Context = Awaited<ReturnType<NonNullable<IJsonLdParserOptions['documentLoader']>['load']>>;

export async function readJsonLd(text: AsyncIterable<string>, intake: Intake, options: JsonLdOptions): Promise<void> {
  const outline = new JsonLdOutline();
  try {
    const parser = new JsonParser(outline, intake);
    for await (const piece of text) parser.write(piece);
    parser.end();
    const processor = new Processor(intake, options, outline);
    for (const nodes of outline.batches) await processor.add(nodes);
    for (const [name, namespace] of Object.entries(outline.context ?? {})) {
      if (typeof namespace === 'string' && /[/#]$/.test(namespace)) declareRdfPrefix(intake, name, namespace);
    }
  } finally {
    outline.batches.close();
  }
}

class Processor {
  readonly #contexts = new Map<string, Promise<string>>();
  /** JSON-LD ignores what it cannot map to RDF. Strictness finds the first such thing, to warn of it. */
  #isStrict = true;
  /** Why a context could not be had. The library passes on only the message. */
  #contextFailure: unknown;

  constructor(
    private readonly intake: Intake,
    private readonly options: JsonLdOptions,
    private readonly outline: JsonLdOutline,
  ) {}

  /** The library's errors have no line, so a batch that fails is halved until one node is left. */
  async add(nodes: readonly NodeText[]): Promise<void> {
    await this.intake.budget.pause();
    const outcome = await this.#process(nodes, this.#isStrict);
    if (Array.isArray(outcome)) return this.#addQuads(outcome, nodes);
    if (nodes.length > 1) {
      await this.add(nodes.slice(0, nodes.length / 2));
      return this.add(nodes.slice(nodes.length / 2));
    }
    const lenient = this.#isStrict ? await this.#process(nodes, false) : outcome;
    if (!Array.isArray(lenient)) return this.intake.reject(lenient, nodes[0].line);
    this.#isStrict = false;
    this.intake.warn(`JSON-LD ignores what does not map to RDF, first of all this: ${outcome.message}`, nodes[0].line);
    this.#addQuads(lenient, nodes);
  }

  #addQuads(quads: readonly ParsedQuad[], nodes: readonly NodeText[]): void {
    for (const quad of quads) this.intake.attempt(nodes[0].line, () => addQuad(this.intake, quad));
  }

  async #process(nodes: readonly NodeText[], strictValues: boolean): Promise<ParsedQuad[] | KgsqlError> {
    const parser = new JsonLdParser({
      dataFactory: termFactory(this.intake),
      baseIRI: this.options.baseIri,
      documentLoader: { load: (url) => this.#loadContext(url) },
      strictValues,
      rdfstar: false,
    });
    const outcome = await this.intake.budget.race(
      new Promise<ParsedQuad[] | KgsqlError>((resolve) => {
        const quads: ParsedQuad[] = [];
        parser.on('data', (quad: ParsedQuad) => quads.push(quad));
        parser.on('error', (error) => resolve(syntaxError(messageOf(error))));
        parser.on('end', () => resolve(quads));
        parser.end(this.outline.wrap(nodes));
      }),
    );
    if (this.#contextFailure) throw this.#contextFailure;
    return Array.isArray(outcome) && nodes.length > 1 ? (firstFaultOf(outcome) ?? outcome) : outcome;
  }

  async #loadContext(url: string): Promise<Context> {
    const text = this.#contexts.get(url) ?? (this.options.loadContext ?? refuseContext)(url);
    this.#contexts.set(url, text);
    try {
      return JSON.parse(await text);
    } catch (error) {
      this.#contextFailure = error instanceof SyntaxError ? badInput(`The context ${url} is not JSON.`) : error;
      throw error;
    }
  }
}

async function refuseContext(url: string): Promise<string> {
  const advice = 'Put the context in the document, or load the file with kgsql import --allow-remote.';
  throw new KgsqlError('FORBIDDEN', `The remote context ${excerpt(url)} was not fetched. ${advice}`);
}

/** A term that kgsql refuses needs its line too. */
function firstFaultOf(quads: readonly ParsedQuad[]): KgsqlError | undefined {
  try {
    for (const { subject, predicate, object } of quads) for (const node of [subject, predicate, object]) termOf(node);
    return undefined;
  } catch (error) {
    return syntaxError(messageOf(error));
  }
}

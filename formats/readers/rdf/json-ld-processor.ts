import { type IJsonLdParserOptions, JsonLdParser } from 'jsonld-streaming-parser';
import type { Budget } from '../../../core/runtime/budget.js';
import { badInput, KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { excerpt } from '../../checked-terms.js';
import { type Intake, syntaxError } from '../../staging/intake.js';
import { type ParsedQuad, termFactory } from './rdfjs.js';

export interface JsonLdOptions {
  readonly baseIri?: string | undefined;
  /** Gives the text of a remote context. Without it, none is allowed. */
  readonly loadContext?: ((url: string) => Promise<string>) | undefined;
}

type Context = Awaited<ReturnType<NonNullable<IJsonLdParserOptions['documentLoader']>['load']>>;

/** About what the library holds in memory for each character of a document. */
const BYTES_A_CHARACTER = 40;
const PIECE_SIZE = 2 ** 16;

/** Runs the JSON-LD library on one document after another, within the request's budget. */
export class JsonLdProcessor {
  readonly #contexts = new Map<string, Promise<string>>();
  /** Why a context could not be had. The library passes on only the message. */
  #contextFailure: unknown;
  /** The library is much quicker when contexts and types come first, which an alias for `@type` can undo. */
  #isInOrder = true;

  constructor(
    private readonly intake: Intake,
    private readonly options: JsonLdOptions,
  ) {}

  /** A fault of the document is returned. With `isStrict`, what JSON-LD would ignore is one too. */
  async quadsOf(json: string, isStrict: boolean): Promise<ParsedQuad[] | KgsqlError> {
    const { budget } = this.intake;
    budget.reserve(json.length * BYTES_A_CHARACTER);
    try {
      return await this.#run(json, isStrict);
    } catch (error) {
      if (this.#contextFailure || error instanceof KgsqlError) throw this.#contextFailure ?? error;
      if (!this.#isInOrder || (error as { code?: string }).code !== 'invalid streaming key order') {
        return syntaxError(messageOf(error));
      }
    } finally {
      budget.release(json.length * BYTES_A_CHARACTER);
    }
    this.#isInOrder = false;
    return this.quadsOf(json, isStrict);
  }

  #run(json: string, strictValues: boolean): Promise<ParsedQuad[]> {
    const parser = new PausingParser(this.intake.budget, {
      dataFactory: termFactory(this.intake),
      baseIRI: this.options.baseIri,
      documentLoader: { load: (url) => this.#loadContext(url) },
      streamingProfile: this.#isInOrder,
      streamingProfileAllowOutOfOrderPlainType: true,
      strictValues,
      rdfstar: false,
    });
    return new Promise((resolve, reject) => {
      const quads: ParsedQuad[] = [];
      parser.on('data', (quad: ParsedQuad) => quads.push(quad));
      parser.on('error', (error) => {
        reject(error);
        parser.destroy();
      });
      parser.on('end', () => resolve(quads));
      const bytes = Buffer.from(json);
      for (let start = 0; start < bytes.length; start += PIECE_SIZE)
        parser.write(bytes.subarray(start, start + PIECE_SIZE));
      parser.end();
    });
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

/** The library works through a chain of promises, which on its own would let no other request run. */
class PausingParser extends JsonLdParser {
  constructor(
    private readonly budget: Budget,
    options: IJsonLdParserOptions,
  ) {
    super(options);
  }

  override async newOnValueJob(...job: Parameters<JsonLdParser['newOnValueJob']>): Promise<void> {
    if (this.budget.shouldPause()) await this.budget.pause();
    if (!this.destroyed) await super.newOnValueJob(...job);
  }
}

async function refuseContext(url: string): Promise<string> {
  const advice = 'Put the context in the document, or load the file with kgsql import --allow-remote.';
  throw new KgsqlError('FORBIDDEN', `The remote context ${excerpt(url)} was not fetched. ${advice}`);
}

import type { Intake } from '../../staging/intake.js';
import { JsonParser } from '../json/json-parser.js';
import { JsonLdOutline, type NodeText } from './json-ld-outline.js';
import { type JsonLdOptions, JsonLdProcessor } from './json-ld-processor.js';
import { addQuad, declareRdfPrefix, type ParsedQuad, termOf } from './rdfjs.js';

export async function readJsonLd(text: AsyncIterable<string>, intake: Intake, options: JsonLdOptions): Promise<void> {
  const outline = new JsonLdOutline();
  try {
    const parser = new JsonParser(outline, intake);
    for await (const piece of text) parser.write(piece);
    parser.end();
    const reader = new NodeReader(intake, new JsonLdProcessor(intake, options), outline);
    for (const nodes of outline.batches) await reader.add(nodes);
    for (const [name, namespace] of Object.entries(outline.context ?? {})) {
      if (typeof namespace === 'string' && /[/#]$/.test(namespace)) declareRdfPrefix(intake, name, namespace);
    }
  } finally {
    outline.batches.close();
  }
}

class NodeReader {
  /** JSON-LD ignores what it cannot map to RDF. Strictness finds the first such thing, to warn of it. */
  #isStrict = true;

  constructor(
    private readonly intake: Intake,
    private readonly processor: JsonLdProcessor,
    private readonly outline: JsonLdOutline,
  ) {}

  /** The library's errors have no line, so a batch that fails is halved until one node is left. */
  async add(nodes: readonly NodeText[]): Promise<void> {
    const json = this.outline.wrap(nodes);
    const { line } = nodes[0];
    const outcome = await this.processor.quadsOf(json, this.#isStrict);
    if (Array.isArray(outcome) && (nodes.length === 1 || outcome.every(hasValidTerms)))
      return this.#addQuads(outcome, line);
    if (Array.isArray(outcome) || nodes.length > 1) {
      await this.add(nodes.slice(0, nodes.length / 2));
      return this.add(nodes.slice(nodes.length / 2));
    }
    const lenient = this.#isStrict ? await this.processor.quadsOf(json, false) : outcome;
    if (!Array.isArray(lenient)) return this.intake.reject(lenient, line);
    this.#isStrict = false;
    this.intake.warn(`JSON-LD ignores what does not map to RDF, first of all this: ${outcome.message}`, line);
    return this.#addQuads(lenient, line);
  }

  async #addQuads(quads: readonly ParsedQuad[], line: number): Promise<void> {
    const { budget } = this.intake;
    for (const quad of quads) {
      if (budget.shouldPause()) await budget.pause();
      this.intake.attempt(line, () => addQuad(this.intake, quad));
    }
  }
}

function hasValidTerms({ subject, predicate, object }: ParsedQuad): boolean {
  try {
    return [subject, predicate, object].every(termOf);
  } catch {
    return false;
  }
}

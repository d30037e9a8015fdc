import { isResource, isValidIri, type Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import type { Staging } from './staging.js';
import type { StagedStatement } from './statement-spool.js';

const PARTS = [RDF.subject, RDF.predicate, RDF.object];

/** Gathers `rdf:Statement` descriptions, whose triples may come in any order, and turns them into reifiers. */
export class ClassicReifications {
  readonly #descriptions = new Map<string, (StagedStatement & { readonly source: number })[]>();

  /** Keeps the triple, and says so, if it is part of a description. */
  take(subject: Term, predicate: Term, object: Term, graph: Term | null, source: number): boolean {
    if (!PARTS.includes(predicate) && !(predicate === RDF.type && object === RDF.Statement)) return false;
    const key = `${graph ?? ''} ${subject}`;
    const description = this.#descriptions.get(key) ?? [];
    this.#descriptions.set(key, description);
    description.push({ subject, predicate, object, graph, source });
    return true;
  }

  /** Returns how many descriptions stay ordinary statements, as they do not describe exactly one triple. */
  collapseInto(staging: Staging): number {
    let left = 0;
    for (const description of this.#descriptions.values()) {
      staging.source = description[0].source;
      if (collapse(description, staging)) continue;
      left++;
      for (const { subject, predicate, object, graph } of description)
        staging.addTriple(subject, predicate, object, graph);
    }
    this.#descriptions.clear();
    return left;
  }
}

function collapse(description: readonly StagedStatement[], staging: Staging): boolean {
  const [subject, predicate, object] = PARTS.map((part) => {
    const values = new Set(description.filter((triple) => triple.predicate === part).map((triple) => triple.object));
    return values.size === 1 ? [...values][0] : undefined;
  });
  const { subject: id, graph } = description[0];
  if (!subject || !predicate || !object || !isValidIri(predicate) || !isResource(id)) return false;
  staging.addReifier(id, subject, predicate, object, graph);
  return true;
}

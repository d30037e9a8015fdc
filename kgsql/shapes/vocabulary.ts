import { type Abbreviate, abbreviator } from '../../core/terms/abbreviate.js';
import { iri, literal, type Term } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';

export const SHACL_NAMESPACE = 'http://www.w3.org/ns/shacl#';

/** Only the shapes in this graph are enforced. They apply to all other graphs as one. */
export const SHAPES_GRAPH = iri(`${STANDARD_PREFIXES.kgsql}shapes`);

/** SHACL's switches are on for this term alone, and not for `"1"^^xsd:boolean`. */
export const TRUE = literal('true', XSD.boolean);

/** A term of the SHACL vocabulary, by its local name. */
export function sh(name: string): Term {
  return iri(SHACL_NAMESPACE + name);
}

/** Abbreviates the terms in messages about shapes. */
export function shapeAbbreviator(prefixes: ReadonlyMap<string, string> = new Map()): Abbreviate {
  return abbreviator([['sh', SHACL_NAMESPACE], ...prefixes]);
}

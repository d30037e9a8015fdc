import fc from 'fast-check';
import { isMintedId } from '../../../core/terms/minted-id.js';
import type { NewStatement, Statement } from '../../../core/terms/statement.js';
import {
  blankNode,
  iri,
  isBlankNode,
  isTripleTerm,
  languageLiteral,
  literal,
  type Term,
} from '../../../core/terms/term.js';
import { partsOf, tripleTerm } from '../../../core/terms/triple-term.js';
import { KGSQL, RDF, XSD } from '../../../core/terms/vocabulary.js';
import { EXAMPLE } from './documents.js';

const MAX_STATEMENTS = 10;

export function mintedId(serial: number): Term {
  return iri(`urn:kgsql:${'0'.repeat(24)}:${serial}`);
}

const named = (...names: string[]) => names.map((name) => iri(EXAMPLE + name));
const awkwardText = fc.string({ unit: fc.constantFrom(...'a"\'\\\n\r\t <&é😀@^#.\u2028'), maxLength: 5 });
const literals = fc.oneof(
  awkwardText.map((text) => literal(text)),
  fc.tuple(awkwardText, fc.constantFrom('en', 'en-GB', 'ar--rtl')).map(([text, tag]) => languageLiteral(text, tag)),
  fc.constantFrom(
    ...['7', '007', '+7', 'seven'].map((text) => literal(text, XSD.integer)),
    ...['1.10', '1.', '2'].map((text) => literal(text, XSD.decimal)),
    literal('true', XSD.boolean),
    literal('x', iri(`${EXAMPLE}type`)),
  ),
);
/** The ids that the statement in a position may have: minted, named or blank. */
const idsAt = (position: number) => [mintedId(position), ...named(`e${position}`), blankNode(`e${position}`)];
const resources = fc.oneof(
  fc.constantFrom(...named('a', 'b'), blankNode('x')),
  fc.constantFrom(...named('', 'é', 'a.', 'a/b?c=d&e', '%20'), blankNode('odd label.'), iri('urn:kgsql:term:a')),
  fc.nat(MAX_STATEMENTS - 1).chain((position) => fc.constantFrom(...idsAt(position))),
);
const nodes = fc.oneof({ arbitrary: resources, weight: 3 }, literals);
const tripleTermOf = (objects: fc.Arbitrary<Term>) =>
  fc.tuple(nodes, fc.constantFrom(...named('p'), RDF.reifies), objects).map((parts) => tripleTerm(...parts));
const tripleTerms = tripleTermOf(fc.oneof(nodes, tripleTermOf(nodes)));
const triples = fc.oneof(
  fc.tuple(nodes, fc.constantFrom(...named('says')), tripleTerms),
  fc.tuple(nodes, fc.constantFrom(...named('p', 'q'), RDF.type, RDF.reifies, KGSQL.subject, KGSQL.of), nodes),
  fc.tuple(...[named('a'), named('p'), named('a', 'b')].map((terms) => fc.constantFrom(...terms))),
);
const graphs = fc.constantFrom(null, null, ...named('g'), blankNode('g'));
const asserted = fc
  .tuple(triples, graphs)
  .map(([[subject, predicate, object], graph]) => [{ subject, predicate, object, graph }]);
const unasserted = fc.tuple(resources, triples, graphs).map(([subject, parts, graph]) =>
  [KGSQL.subject, KGSQL.predicate, KGSQL.object].map((predicate, index) => ({
    subject,
    predicate,
    object: parts[index],
    graph,
  })),
);

/** Small graphs with parallel statements, cycles of ids, literal subjects, named graphs, triple terms and unasserted triples. */
export const randomGraphs: fc.Arbitrary<Statement[]> = fc
  .tuple(
    fc.array(fc.oneof({ arbitrary: asserted, weight: 5 }, unasserted), { maxLength: MAX_STATEMENTS }),
    fc.array(fc.constantFrom(0, 0, 0, 0, 1, 2), { minLength: MAX_STATEMENTS, maxLength: MAX_STATEMENTS }),
  )
  .map(([groups, idKinds]) =>
    groups
      .flat()
      .slice(0, MAX_STATEMENTS)
      .map((quad, position) => ({ ...quad, id: idsAt(position)[idKinds[position]] })),
  );

/**
 * The graph as sorted lines, for comparing a graph with its trip through RDF: an import puts its own prefix before blank
 * node labels, and a minted id counts only if something refers to it.
 */
export function comparable(statements: readonly NewStatement[]): string[] {
  const mentioned = new Set(statements.flatMap(({ subject, predicate, object }) => [subject, predicate, object]));
  const unscoped = (term: Term | null | undefined): string | null => {
    if (term && isTripleTerm(term)) return JSON.stringify(partsOf(term).map(unscoped));
    if (!term || !isBlankNode(term)) return term ?? null;
    const label = term.slice(2).replace(/^b[0-9a-f]{16}_/, '');
    return `_:${label.replace(/^x-(\w+)$/, unescaped).replace(/^x-(\w+)$/, unescaped)}`;
  };
  return statements
    .map(({ subject, predicate, object, graph, id }) => {
      const keptId = id && (!isMintedId(id) || mentioned.has(id)) ? id : null;
      return JSON.stringify([subject, predicate, object, graph, keptId].map(unscoped));
    })
    .sort();
}

function unescaped(_: string, hex: string): string {
  return Buffer.from(hex, 'hex').toString();
}

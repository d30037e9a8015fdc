import fc from 'fast-check';
import { expect, it } from 'vitest';
import { blankNode, iri, literal, type Term } from '../../../core/terms/term.js';
import { depthOf, partsOf, tripleTerm } from '../../../core/terms/triple-term.js';
import { checkedTerm } from '../../../formats/checked-terms.js';
import { fromJsonTerm, toJsonTerm } from '../../../formats/results/json-terms.js';

const p = iri('urn:p');
const text = fc
  .array(fc.constantFrom('<<( ', ' )>>', ')', ' ', '"', '\\', '\\u0020', '\n', '^^', 'é'), { maxLength: 5 })
  .map((pieces) => pieces.join(''));
const leaves = fc.oneof(
  fc.constant(iri('urn:a)')),
  text.map((label) => blankNode(`b${label}`)),
  text.map((each) => literal(each)),
  text.map((each) => literal(each, p)),
  text.map((each) => `"${each}"@ar--rtl` as Term),
);
const { term: terms } = fc.letrec<{ term: Term }>((tie) => ({
  term: fc.oneof(
    { maxDepth: 3 },
    leaves,
    fc.tuple(tie('term'), tie('term')).map(([s, o]) => tripleTerm(s, p, o)),
  ),
}));
const nested = (depth: number): Term => (depth === 0 ? p : tripleTerm(p, p, nested(depth - 1)));

it('gives back the parts of a triple term, whatever text they hold', () => {
  const property = fc.property(terms, terms, (subject, object) => {
    const triple = tripleTerm(subject, p, object);
    expect(partsOf(triple)).toEqual([subject, p, object]);
    expect(depthOf(triple)).toBe(1 + Math.max(depthOf(subject), depthOf(object)));
    expect(checkedTerm(triple)).toBe(triple);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it.each([
  '<<(',
  '<<( <urn:a> <urn:p> )>>',
  '<<( <urn:a> "p" <urn:b> )>>',
  '<<( <urn:a> <urn:p> <urn:b> <urn:c> )>>',
  '<<( <urn:a> <urn:p> "open )>>',
  '<<( <urn:a> <urn:p> "\\x" )>>',
  '<<( <a> <urn:p> <urn:b> )>>',
  '<<( <urn:a> <urn:p> <<( <urn:b> )>> )>>',
])('refuses %s from a file', (written) => {
  expect(() => checkedTerm(written)).toThrow(expect.objectContaining({ code: 'BAD_INPUT' }));
});

it('takes 128 levels from a file or from JSON, and no more', () => {
  for (const read of [checkedTerm, (term: Term) => fromJsonTerm(toJsonTerm(term))]) {
    expect(read(nested(128))).toBe(nested(128));
    expect(() => read(nested(129))).toThrow('nesting of triple terms');
  }
});

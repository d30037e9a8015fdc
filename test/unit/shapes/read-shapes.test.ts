import { describe, expect, it } from 'vitest';
import { formatPath } from '../../../kgsql/shapes/model.js';
import { readShapes } from '../../../kgsql/shapes/read-shapes.js';
import { quadsOf, SUPPLIERS, shapesOf, triplesOf } from '../../suite/shapes/support.js';
import { shortTerm } from '../../support/short-terms.js';

describe('reading shapes', () => {
  it('gives targets, properties in their order, names and constraints', () => {
    const [shape] = shapesOf(`
      :Part a sh:NodeShape, rdfs:Class ; sh:targetNode :bolt ; rdfs:label "Pièce"@fr, "Part"@en ; rdfs:comment "A thing." ;
        sh:property [ sh:path :b ] , [ sh:path :a ] ,
          [ sh:path ( [ sh:inversePath :p ] [ sh:zeroOrMorePath [ sh:alternativePath ( :q :r ) ] ] ) ; sh:order 1 ;
            sh:name "far" ; sh:minCount 1 ; sh:in ( 1 2 ) ; sh:severity sh:Warning ] .`).targeted;
    expect(shape).toMatchObject({
      kind: 'node',
      targets: [
        { kind: 'class', class: 'http://example.org/Part' },
        { kind: 'node', node: 'http://example.org/bolt' },
      ],
      names: ['"Part"@en', '"Pièce"@fr'],
      descriptions: ['"A thing."'],
    });
    expect(shape.properties.map(({ path }) => formatPath(path, shortTerm))).toEqual(['(^:p)/((:q|:r)*)', ':a', ':b']);
    expect(shape.properties[0]).toMatchObject({
      names: ['"far"'],
      severity: 'http://www.w3.org/ns/shacl#Warning',
      constraints: [{ kind: 'minCount', count: 1 }, { kind: 'in' }],
    });
  });

  it('does not depend on the order of the triples', () => {
    const triples = triplesOf(quadsOf(SUPPLIERS));
    expect(readShapes([...triples, ...triples].reverse())).toEqual(readShapes(triples));
  });

  it.each([
    [
      ':S sh:property [ sh:path :p ; sh:minCount "one" ]',
      'In the shape for :p of :S, sh:minCount must be an integer, but is "one".',
    ],
    [
      ':S sh:property [ sh:path :p ; sh:mincount 1 ]',
      'sh:mincount is not part of SHACL Core or SHACL-SPARQL (did you mean sh:minCount?).',
    ],
    [':S sh:targetclass :C ; sh:closed true', 'In :S, sh:targetclass is not part of'],
    [':S sh:property [ sh:datatype xsd:string ]', 'In the sh:property of :S, sh:path is missing.'],
    [':S sh:or ( [ sh:class 1 ] :T )', 'In the sh:or of :S, sh:class must be an IRI, but is 1.'],
    [':S sh:minCount 1', 'sh:minCount belongs in a property shape'],
    [':S sh:datatype xsd:string, xsd:date', 'sh:datatype may have one value, but has 2.'],
    [':S sh:nodeKind sh:Iri', 'sh:nodeKind must be sh:IRI, '],
    [':S sh:in :list . :list rdf:first 1 ; rdf:rest :list', 'sh:in must be a well-formed list'],
    [':S sh:languageIn ( "en" 5 )', 'sh:languageIn lists 5, which is not a string.'],
    [':S sh:pattern "("', 'sh:pattern is no valid regular expression.'],
    [':S sh:pattern "a" ; sh:flags "g"', 'sh:flags may only have'],
    [':S sh:class :C ; sh:path ( :p )', 'sh:path has a list of fewer than two paths.'],
    [':S sh:class :C ; sh:path _:p . _:p sh:inversePath _:p', 'sh:path contains itself'],
    [':S sh:not [ sh:node :S ]', 'In :S, sh:not leads back to the same shape'],
    [':S sh:path :p ; sh:property :S', 'sh:property leads back to the same shape'],
    [':S sh:sparql [ sh:select "SELECT $this { $this }" ]', 'In the sh:sparql of :S, sh:select cannot be run. '],
    [':S sh:sparql [ sh:select "ASK {}" ]', 'It must be a SELECT query.'],
    [':S sh:sparql [ sh:select "SELECT $this { $this ex:p 1 }" ]', 'ex:'],
    ['<urn:g> sh:entailment <urn:rdfs>', 'sh:entailment is not supported.'],
  ])('refuses %s', (turtle, message) => {
    expect(() => shapesOf(`${turtle} .`)).toThrow(
      expect.objectContaining({ code: 'INVALID', message: expect.stringContaining(message) }),
    );
  });
});

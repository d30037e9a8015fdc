import { describe, expect, it } from 'vitest';
import { lines, run } from '../../support/commands.js';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { PROLOGUE } from '../../support/short-terms.js';

const engine = sharedEngine();
const graphOf = (data: string) => Example.after(engine(), `INSERT DATA { ${data} }`, { entailment: 'rdfs' });

const UNIVERSITY = `
  :Student rdfs:subClassOf :Person . :Researcher rdfs:subClassOf :Person .
  :hasSupervisor rdfs:range :Researcher ; rdfs:domain :Student .
  :Frank :hasSupervisor :Jeen .`;

describe('the classic examples', () => {
  it('finds Frank as the one certain answer', async () => {
    const graph = await graphOf(UNIVERSITY);
    await graph.expectRows('SELECT DISTINCT ?x { ?x ?y ?z . ?x a :Person . ?z a ?w . ?y rdfs:range ?w }', [':Frank']);
    await graph.expectRows('SELECT ?x ?c { ?x a ?c }', [
      ':Frank :Student',
      ':Frank :Person',
      ':Jeen :Researcher',
      ':Jeen :Person',
    ]);
    await graph.expectRows('SELECT ?x { [?x :Person] }', [':Frank', ':Jeen']);
  });

  it('concludes what is necessary, and not what is merely possible', async () => {
    const graph = await graphOf(':P rdfs:subPropertyOf :Q . :Q rdfs:subPropertyOf :R . :R rdfs:range :C . :a :P :b');
    await graph.expectAsk(':P rdfs:subPropertyOf :R ; rdfs:range :C . :a :R :b . :b a :C', true);
    await graph.expectAsk(':b :R :a', false);
    await graph.expectRows('SELECT ?p { :a ?p :b }', [':P', ':Q', ':R']);
  });

  it('types the head of an office through a subproperty', async () => {
    const graph = await graphOf(`
      :worksIn rdfs:domain :Employee ; rdfs:range :Office . :isHeadOf rdfs:subPropertyOf :worksIn .
      :Office rdfs:subClassOf :Unit . :Mary :isHeadOf :Sales`);
    await graph.expectRows('SELECT ?who ?unit { [?who :Employee] :worksIn [?unit :Unit] }', [':Mary :Sales']);
    await graph.expectRows('SELECT ?c { :isHeadOf rdfs:range ?c }', [':Office', ':Unit']);
  });
});

it('infers only on request, and is right straight after each write', async () => {
  const graph = await graphOf(UNIVERSITY);
  expect((await engine().execute(`${PROLOGUE} SELECT ?x { ?x a :Person }`)).rows).toEqual([]);
  await graph.run('INSERT DATA { :Person rdfs:subClassOf :Agent }');
  await graph.expectRows('SELECT ?x { ?x a :Agent }', [':Frank', ':Jeen']);
  await graph.run('DELETE DATA { :Student rdfs:subClassOf :Person }');
  await graph.expectRows('SELECT ?x { ?x a :Agent }', [':Jeen']);
});

it('sees a change of schema from earlier in the same command', async () => {
  const graph = await graphOf(UNIVERSITY);
  await graph.run(`
    INSERT { ?x :seen 1 } WHERE { ?x a :Agent } ;
    INSERT DATA { :Student rdfs:subClassOf :Agent } ;
    INSERT { ?x :seen 2 } WHERE { ?x a :Agent }`);
  await graph.expectRows('SELECT ?x ?n { ?x :seen ?n }', [':Frank 2']);
});

it('ends on cycles, and matches a fact once however it follows', async () => {
  const graph = await graphOf(`
    :A rdfs:subClassOf :B . :B rdfs:subClassOf :A . :p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p ; rdfs:domain :A .
    :x a :A, :B ; :p 1 ; :q 1`);
  await graph.expectRows('SELECT ?p ?o { :x ?p ?o }', ['rdf:type :A', 'rdf:type :B', ':p 1', ':q 1']);
  await graph.expectRows('SELECT ?c { ?c rdfs:subClassOf :A }', [':A', ':B']);
});

it('binds an id slot to each stored statement that the fact follows from', async () => {
  const graph = await graphOf(`
    :Student rdfs:subClassOf :Person . :knows rdfs:domain :Person .
    :x [:enrolled rdf:type] :Student . :x [:met :knows] :y . :met :source :diary`);
  await graph.expectRows('SELECT ?e { :x [?e rdf:type] :Person }', [':enrolled', ':met']);
  await graph.expectRows('SELECT ?s { :x [?e rdf:type] :Person . ?e :source ?s }', [':diary']);
});

it('follows subproperties of the vocabulary itself, and gives a literal no type by range', async () => {
  const graph = await graphOf(`
    :is rdfs:subPropertyOf rdf:type . :kindOf rdfs:subPropertyOf rdfs:subClassOf . :name rdfs:range :Name .
    :Cat :kindOf :Animal . :tom :is :Cat ; :name "Tom"`);
  await graph.expectRows('SELECT ?x ?c { ?x a ?c }', [':tom :Cat', ':tom :Animal']);
});

it('takes the schema from the graphs that the pattern sees', async () => {
  const graph = await graphOf('GRAPH :g { :A rdfs:subClassOf :B . :x a :A } GRAPH :h { :y a :A }');
  await graph.expectRows('SELECT ?x { ?x a :B }', [':x', ':y']);
  await graph.expectRows('SELECT ?g ?x { GRAPH ?g { ?x a :B } }', [':g :x']);
  await graph.expectRows('SELECT ?x FROM :h { ?x a :B }', []);
});

it('walks paths over inferred facts', async () => {
  const graph = await graphOf(':mother rdfs:subPropertyOf :parent . :a :mother :b . :b :parent :c');
  await graph.expectRows('SELECT ?x { :a :parent+ ?x }', [':b', ':c']);
  await graph.expectRows('SELECT ?x { :a :parent ?x {2} }', [':c']);
});

it('follows each change of the schema from one request to the next', async () => {
  await graphOf(':A rdfs:subClassOf :B . :x a :A');
  const query = 'SELECT ?c { :x a ?c } ORDER BY ?c';
  const types = () => lines(engine(), query, { entailment: 'rdfs' });
  expect(await types()).toEqual([':A', ':B']);
  await run(engine(), 'DELETE DATA { :A rdfs:subClassOf :B } ; INSERT DATA { :A rdfs:subClassOf :C }');
  expect(await types()).toEqual([':A', ':C']);
  const abandoned = engine().write(async (writer) => {
    await writer.execute(`${PROLOGUE}INSERT DATA { :C rdfs:subClassOf :D }`);
    expect((await writer.query(PROLOGUE + query, { entailment: 'rdfs' })).rows).toHaveLength(3);
    throw new Error('abandoned');
  });
  await expect(abandoned).rejects.toThrow('abandoned');
  expect(await types()).toEqual([':A', ':C']);
  await run(engine(), 'DELETE DATA { :A rdfs:subClassOf :C }');
  expect(await types()).toEqual([':A']);
});

describe('properties as classes', () => {
  const SHIPMENT = `:s [:e :shipment] :p . :s [:f a] :Company . :e :quantity 5 . :Company rdfs:subClassOf :Agent .
    :shipment rdfs:subClassOf :Event ; rdfs:subPropertyOf :transfer ; rdfs:domain :Supplier .
    :transfer rdfs:subClassOf :Event, :Change . :Event rdfs:subClassOf :Thing . :Thing rdfs:subPropertyOf :unrelated`;

  it('gives a statement its superproperties, and their superclasses, once each', async () => {
    const graph = await graphOf(`${SHIPMENT} . :e a :Event`);
    await graph.expectRows('SELECT ?c { [:e ?c] }', [':shipment', ':transfer', ':Event', ':Change', ':Thing']);
    for (const type of [':transfer', ':Event', ':Change', ':Thing'])
      await graph.expectRows(`SELECT ?e { [?e ${type}] }`, [':e']);
  });

  it('counts parallel statements apart', async () => {
    const graph = await graphOf(`${SHIPMENT} . :s [:again :shipment] :p`);
    await graph.expectRows('SELECT (COUNT(*) AS ?n) { [?e :Event] }', ['2']);
  });

  it('does not give the evidence for a type the type rdf:type', async () => {
    const graph = await graphOf(SHIPMENT);
    await graph.expectRows('SELECT ?e { [?e rdf:type] }', [':f']);
    await graph.expectRows('SELECT ?e { :s [?e a] :Supplier }', [':e']);
  });

  it('uses only the schema of the graph inside GRAPH', async () => {
    const graph = await graphOf('GRAPH :g { :a [:e :p] :b . :p rdfs:subClassOf :C } GRAPH :h { :a [:f :p] :b }');
    await graph.expectRows('SELECT ?e { [?e :C] }', [':e', ':f']);
    await graph.expectRows('SELECT ?e ?g { GRAPH ?g { [?e :C] } }', [':e :g']);
  });

  it.each(['none', 'rdfs'] as const)(
    'takes every literal for an rdfs:Literal, with entailment %s',
    async (entailment) => {
      const graph = await Example.after(engine(), 'INSERT DATA { :a :p 1, "x"@en, :b . :b a :C }', { entailment });
      await graph.expectRows('SELECT ?l { [?l rdfs:Literal] }', ['1', '"x"@en']);
      await graph.expectRows('SELECT ?l { :a :p [?l rdfs:Literal|:C] }', ['1', '"x"@en', ':b']);
    },
  );

  it('infers the triple of an annotation in KGSQL, and never one inside a triple term', async () => {
    const graph = await graphOf(SHIPMENT);
    await graph.expectRows('SELECT ?q { :s :transfer :p {| :quantity ?q |} }', ['5']);
    await graph.expectRows('SELECT ?p { << :s ?p ?o >> :quantity 5 }', [':shipment']);
  });
});

it('gives a row for each statement in a named id slot, even if nothing reads it', async () => {
  const graph = await graphOf(`
    :q rdfs:subPropertyOf :p . :a [:e1 :p] :b . :a [:e2 :p] :b . :a [:e3 :q] :b . :a [:f1 :r] :b . :a [:f2 :r] :b`);
  await graph.expectRows('SELECT ?e { ?s [?e :p] ?o }', [':e1', ':e2', ':e3']);
  await graph.expectRows('SELECT ?s { ?s [?e :p] ?o }', [':a', ':a', ':a']);
  await graph.expectRows('SELECT ?s { ?s :p ?o ~ ?e }', [':a', ':a', ':a']);
  await graph.expectRows('SELECT (COUNT(*) AS ?n) { ?s [?e :r] ?o }', ['2']);
  await graph.expectRows('SELECT (COUNT(*) AS ?n) { ?s :p ?o OPTIONAL { ?s [?e :r] ?o } }', ['2']);
  await graph.expectRows('SELECT ?s { ?s [?e :p|:r] ?o }', Array(5).fill(':a'));
  await graph.expectRows('SELECT ?s { ?s :p ?o FILTER EXISTS { ?s [?e :r] ?o } }', [':a']);
});

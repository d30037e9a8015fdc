import { describe, expect, it } from 'vitest';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { shortTerm } from '../../support/short-terms.js';

const COUNT = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
const FREDS = `
  [:likely :Person] [?e :name] "Fred" . ?e :probability 0.95 .
  [:borderline :Person] [?f :name] "Fred" . ?f :probability 0.9 .
  [:firm :Company] [?g :name] "Fred" . ?g :probability 0.99 .
  [:dog :Pet] [?h :name] "Fred" . ?h :probability 1`;
const OBJECT_CHAIN = `
  :a :prop :n1 . :n1 :prop :n2 . :n2 :prop :n3 . :n3 :prop :n4 . :n4 :prop :n5 . :n5 :prop :b`;
const STATEMENT_CHAIN = `
  :c [?s1 :prop] :v1 . ?s1 [?s2 :prop] :v2 . ?s2 [?s3 :prop] :v3 .
  ?s3 [?s4 :prop] :v4 . ?s4 [?s5 :prop] :v5 . ?s5 :prop :d`;

const engine = sharedEngine();
const stating = (template: string) => Example.after(engine(), `INSERT ${template} WHERE {}`);

describe("The examples of Baclawski's paper", () => {
  it('writes a type statement as a bracket pair', async () => {
    const graph = await stating('[:George :Person]');
    await graph.expectRows('SELECT ?s ?p ?o { ?s ?p ?o }', [':George rdf:type :Person']);
  });

  it('lets a node have many types, and change one', async () => {
    const graph = await stating('[:George ?t :Student] . [:George :Person]');
    await graph.run('INSERT [:George ?t :Teacher] WHERE { [:George ?t :Student] }');
    await graph.expectRows('SELECT ?class { [:George ?class] }', [':Person', ':Teacher']);
  });

  it('keeps a classic reification apart from the statement that it describes', async () => {
    const graph = await stating(`:b a rdf:Statement ; rdf:subject :supplier8 ; rdf:predicate :shipment ;
      rdf:object :part25 ; :quantity "300"^^xsd:int`);
    await graph.expectRows('SELECT ?q { ?b rdf:subject :supplier8 ; :quantity ?q }', ['"300"^^xsd:int']);
    await graph.expectAsk(':supplier8 :shipment :part25', false);
  });

  it('spells datatypes and languages in each of the ways of the grammar', async () => {
    const graph = await stating(':x :p "15"^^xsd:int, ["15" xsd:int], "hello"@en, ["Hello, world!" rdfs:Literal]');
    const literals = ['"15"^^xsd:int', '"hello"@en', '"Hello, world!"^^rdfs:Literal'];
    await graph.expectRows('SELECT ?o { :x :p ?o }', literals);
  });

  it('gives a shipment its quantity in two statements (figure 1)', async () => {
    const graph = await stating(':supplier14 [?e :shipment] :part34 . ?e :quantity ["500" xsd:decimal] .');
    await graph.expectRows(COUNT, ['2']);
    await graph.expectRows('SELECT ?q { :supplier14 [?e :shipment] :part34 . ?e :quantity ?q }', [
      '"500"^^xsd:decimal',
    ]);
  });

  it('organises a shipment as an invoice (figure 2)', async () => {
    const graph = await stating(`:supplier14 [?invoice :shipment] :customer7 . ?invoice :date "2021-07-07"^^xsd:date .
      ?invoice [?first :item] :part34 . ?first :quantity 500 . ?invoice [?second :item] :part25 . ?second :quantity 300`);
    await graph.expectRows(
      'SELECT ?to ?part ?q { :supplier14 [?i :shipment] ?to . ?i [?line :item] ?part . ?line :quantity ?q }',
      [':customer7 :part34 500', ':customer7 :part25 300'],
    );
  });

  it("omits the endless reifications of a statement's type (figure 3)", async () => {
    const graph = await stating(':supplier8 [:e1 :name] "QWPNW" . [:e1 :name]');
    await graph.expectRows(COUNT, ['1']);
    await graph.expectAsk('[:e1 :name]', true);
    await graph.expectAsk('[:e1 ?e2 :name]', false);
    await expect(graph.run('ASK { :supplier8 [:e1 ?e2 :name] ?o }')).rejects.toMatchObject({ code: 'SYNTAX_ERROR' });
  });

  it('follows paths of both kinds, both ways (figure 4)', async () => {
    const graph = await stating(`${OBJECT_CHAIN} . ${STATEMENT_CHAIN}`);
    await graph.expectRows('SELECT ?x { :a :prop ?x {6} }', [':b']);
    await graph.expectRows('SELECT ?x { :c :prop {6} ?x }', [':d']);
    await graph.expectRows('SELECT ?x { ?x :prop :b {-6} }', [':a']);
    await graph.expectRows('SELECT ?x { ?x :prop {-6} :d }', [':c']);
    await graph.expectRows('SELECT ?x { :n3 :prop ?x {1..*} }', [':n4', ':n5', ':b']);
    await graph.expectRows('SELECT ?x { ?x :prop :b {*..-5} }', [':a', ':n1']);
  });

  it('stores a sequence as a circle of statements, half as many as RDF needs', async () => {
    const circle = await stating(':team :is [(:Kim :Greer :Qing) :prop]');
    await circle.expectAsk(':team :is ?c . ?c [?a :prop] :Kim . ?a [?b :prop] :Greer . ?b [?c :prop] :Qing', true);
    await circle.expectRows(COUNT, ['4']);

    const collection = await stating(':team :is (:Kim :Greer :Qing)');
    await collection.expectAsk(
      ':team :is ?a . ?a rdf:first :Kim ; rdf:rest ?b . ?b rdf:first :Greer ; rdf:rest ?c . ?c rdf:first :Qing ; rdf:rest rdf:nil',
      true,
    );
    await collection.expectRows(COUNT, ['7']);
  });

  it('reads a circle that was written statement by statement as a sequence', async () => {
    const graph = await stating(':c [:a :prop] :Kim . :a [:b :prop] :Greer . :b [:c :prop] :Qing . :team :is :c');
    await graph.expectAsk(':team :is [(:Kim :Greer :Qing) :prop]', true);
    await graph.expectAsk(':team :is [(:Greer :Qing :Kim) :prop]', false);
  });

  it('abbreviates with semicolons and commas', async () => {
    const graph = await stating(':s :p :a, :b ; :q :c ;');
    await graph.expectRows('SELECT ?p ?o { :s ?p ?o }', [':p :a', ':p :b', ':q :c']);
  });

  it('constructs statements about statements without storing them', async () => {
    const graph = await stating(':s :ships :p');
    const { statements } = await graph.run('CONSTRUCT ?o [?e :from] ?s . ?e :derived true WHERE { ?s :ships ?o }');
    const edge = statements.find(({ predicate }) => shortTerm(predicate) === ':from');
    const annotations = statements.filter(({ subject }) => subject === edge?.id);
    expect(annotations.map(({ predicate }) => shortTerm(predicate))).toEqual([':derived']);
    await graph.expectRows(COUNT, ['1']);
  });
});

describe("The examples of Baclawski's slides", () => {
  it('holds the records of Suppliers and Parts', async () => {
    const graph = await stating(`
      [:supplier14 :Supplier] :name "Qrst" ; :address "Denver" .
      [:part34 :Part] :name "Tube" ; :color 5 ; :weight 1.6 .
      :supplier14 [?e :shipment] :part34 . ?e :quantity 500 ; :customer :customer7`);
    await graph.expectRows(
      `SELECT ?supplier ?part ?q ?to {
        [?s :Supplier] :name ?supplier ; [?e :shipment] [?p :Part] . ?p :name ?part . ?e :quantity ?q ; :customer ?to }`,
      ['"Qrst" "Tube" 500 :customer7'],
    );
  });

  it('reads a bracket pair as a class, a property or a datatype', async () => {
    const graph = await stating('[:Fred :Person] [:id :age] 40');
    await graph.expectRows('SELECT ?c ?p ?d { [:Fred ?c] :age [?age ?d] . [:id ?p] }', [':Person :age xsd:integer']);
  });

  it('finds persons, or persons and companies, probably named Fred', async () => {
    const graph = await stating(FREDS);
    const probablyFred = '[?e :name] "Fred" . ?e :probability ?p . filter(?p > 0.9)';
    await graph.expectRows(`SELECT ?a WHERE { [?a :Person] ${probablyFred} }`, [':likely']);
    await graph.expectRows(`SELECT ?a WHERE { [?a :Person | :Company] ${probablyFred} }`, [':likely', ':firm']);
  });

  it('deletes the statements that a person is named Fred with a probability of at most 90%', async () => {
    const graph = await stating(FREDS);
    await graph.run('DELETE ?e WHERE { [?a :Person] [?e :name] "Fred" . ?e :probability ?p . filter(?p <= 0.9) }');
    await graph.expectRows('SELECT ?a { ?a :name "Fred" }', [':likely', ':firm', ':dog']);
  });

  it('gives a literal a unit through its datatype statement', async () => {
    const graph = await stating(':part34 :weighs ["887" ?d xsd:decimal] . ?d :unit :gram .');
    const weight = 'SELECT ?v ?u { :part34 :weighs [?v ?d xsd:decimal] . ?d :unit ?u }';
    await graph.expectRows(weight, ['"887"^^xsd:decimal :gram']);
  });

  it('names a graph by a fixed subject and verb', async () => {
    const graph = await stating(':a [?e :p] :b . :c [?f :q] :d . :x :p :y . :census :contains ?e, ?f');
    await graph.expectRows('SELECT ?s ?p ?o { :census :contains ?e . ?s [?e ?p] ?o }', [':a :p :b', ':c :q :d']);
  });

  it('names a graph by the namespace of its ids', async () => {
    const graph = await stating(':a [<urn:census:1> :p] :b . :c [<urn:census:2> :q] :d . :x [<urn:poll:1> :p] :y');
    await graph.expectRows('SELECT ?s { ?s [?e ?p] ?o FILTER(STR(namespace(?e)) = "urn:census:") }', [':a', ':c']);
  });

  it('selects from a list as from an array, and repeats past its end', async () => {
    const graph = await stating(':team :is [(:Ken :Greer :Qing) :prop] . :nobody :is [() :prop]');
    for (const [index, name] of [':Ken', ':Greer', ':Qing', ':Ken', ':Greer', ':Qing'].entries()) {
      await graph.expectRows(`SELECT ?x { :team :is ?c . ?c :prop {${index + 1}} ?x }`, [name]);
    }
    await graph.expectRows('SELECT ?list { :nobody :is ?list }', ['kgsql:empty']);
  });

  it('reads {m} as {m..m}', async () => {
    const graph = await stating(OBJECT_CHAIN);
    await graph.expectRows('SELECT ?x { :a :prop ?x {6..6} }', [':b']);
  });
});

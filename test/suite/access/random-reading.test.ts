// The proof of reading: for random graphs, rules and users, each route answers as a second service does whose store
// holds only the statements that an independent model finds readable.

import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { expect, test } from 'vitest';
import type { Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Engine } from '../../../kgsql/api.js';
import { SHAPES_GRAPH, sh } from '../../../kgsql/shapes/vocabulary.js';
import { queryOfEveryField, type Samples } from '../../support/access/every-field.js';
import { type Asker, Model } from '../../support/access/model.js';
import { chooser, ex, NODES, randomAsker, randomGraph } from '../../support/access/random.js';
import { bearer, rulesFor, SECRET, tokenFor } from '../../support/access/users.js';
import { startService } from '../../support/service.js';
import { storeKind, temporaryFolder } from '../../support/stores.js';

const ROUNDS = Number(process.env.ACCESS_ROUNDS ?? (storeKind === 'neo4j' ? 1 : 6));
/** Neo4j plans each new query at length, so by default only its root fields get all the samples. */
const VARIES_NESTED = storeKind !== 'neo4j' || process.env.ACCESS_ROUNDS !== undefined;
const FIRST_SEED = Number(process.env.ACCESS_SEED ?? 1);

const QUERIES = [
  'SELECT * { ?s ?p ?o }',
  'SELECT * { GRAPH ?g { ?s ?p ?o } }',
  'SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?subjects) { ?s ?p ?o }',
  'SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p',
  'SELECT (COUNT(*) AS ?n) { ?a :link ?b . ?b :link ?c }',
  'SELECT (MIN(?n) AS ?least) (MAX(?n) AS ?most) { ?s :size ?n }',
  'SELECT * { ?s a :Note OPTIONAL { ?s :informant ?who } FILTER NOT EXISTS { ?s :size ?n } }',
  'SELECT DISTINCT ?a ?b { ?a (:link|:partOf)* ?b }',
  'SELECT * { VALUES ?o { :n1 :n2 :n3 "sea" } ?s ?p ?o }',
  'SELECT * { ?s ?p ?o . ?other ?p ?o FILTER(?p = :owner) }',
  'SELECT DISTINCT ?g { GRAPH ?g {} }',
  'ASK { ?s :salary ?o }',
];
const KGSQL_QUERIES = [
  ...QUERIES,
  'SELECT * { ?s [?e ?p] ?o . ?e ?q ?v }',
  'SELECT * { [?x :link] }',
  'SELECT * { [?x xsd:decimal] }',
  'SELECT * { ?s ?p [?v ?d xsd:decimal] . ?d :unit ?unit }',
  'SELECT * { ?s :items ?list . ?list :next {1..3} ?item }',
  'SELECT ?to (length(?route) AS ?n) { SHORTEST PATH ?route FROM :n1 TO ?to VIA ?a ?e ?b { ?a [?e :link] ?b } }',
];
const INFERRED = ['SELECT * { ?s ?p ?o }', 'SELECT * { [?x :Thing] }', 'SELECT * { ?a :near ?b }'];

const quoted = (texts: readonly string[]) => texts.map((text) => JSON.stringify(text));

function samplesFor(graph: readonly Statement[], readable: readonly Statement[]): Samples {
  const ids = new Set(readable.map(({ id }) => id));
  const shownNodes = NODES.filter((node) => readable.some(({ subject }) => subject === node));
  const annotated = graph.filter(({ id }) => graph.some(({ subject }) => subject === id)).map(({ id }) => id);
  const statements = [annotated.find((id) => ids.has(id)), annotated.find((id) => !ids.has(id))].filter(
    (id) => id !== undefined,
  );
  const nodes = [...new Set([...shownNodes.slice(0, 1), ...NODES.slice(0, 2)])];
  return {
    first: ['1000'],
    id: quoted([...nodes, ...statements]),
    'statement.id': quoted(statements),
    'type.id': quoted([ex('Note'), ex('link'), ex('informant'), XSD.date, XSD.decimal]),
    predicate: quoted([ex('link'), ex('informant')]),
    object: quoted([NODES[1]]),
    graph: quoted([ex('g1')]),
    type: quoted([ex('Note'), ex('size')]),
    kind: ['CLASS', 'PROPERTY', 'DATATYPE'],
    search: quoted(['ap', 'se']),
    text: quoted(['s', 'n1', 'ap']),
    entailment: ['RDFS'],
    hops: ['2'],
    inverse: ['true'],
    transitive: ['true'],
    number: ['1', '2'],
    query: quoted([
      'SELECT * { { ?s [?e ?p] ?o } UNION { ALL PATH ?route FROM ?s TO ?o VIA ?a ?x ?b { ?a [?x :link] ?b } MAX 2 } }',
    ]),
    'paths.variable': quoted(['route']),
    variable: quoted(['e', 'o']),
    from: quoted(nodes),
    to: quoted([NODES[3]]),
    wanted: [JSON.stringify(nodes.slice(0, 1))],
    'nodes.where': ['[{ predicate: ":size", gt: 2 }]', '[{ not: { predicate: ":informant" } }]'],
    'nodes.orderBy': ['[{ predicate: ":size" }]'],
    'statements.where': ['[{ predicate: ":informant" }]'],
    'noteList.where': ['{ link: { some: {} } }'],
  };
}

/** These differ between any two stores, and `plan` is refused. */
const SKIPPED = new Set(['cursor', 'startCursor', 'endCursor', 'time', 'plan']);

/** Every constraint is a mere warning, so that any graph and any part of it can be stored. */
function shapeStatements(): Statement[] {
  const property = (name: string, path: Term, constraint: Term, value: Term): Term[][] => [
    [ex(name), sh('path'), path],
    [ex(name), constraint, value],
    [ex(name), sh('severity'), sh('Warning')],
  ];
  return [
    [ex('NoteShape'), sh('targetClass'), ex('Note')],
    ...['sizeShape', 'linkShape'].map((name) => [ex('NoteShape'), sh('property'), ex(name)]),
    ...property('sizeShape', ex('size'), sh('datatype'), XSD.integer),
    ...property('linkShape', ex('link'), sh('class'), ex('Note')),
    [ex('LinkFactShape'), sh('targetClass'), ex('link')],
    [ex('LinkFactShape'), sh('property'), ex('informantShape')],
    ...property('informantShape', ex('informant'), sh('datatype'), XSD.string),
  ].map(([subject, predicate, object], index) => ({
    subject,
    predicate,
    object,
    id: ex(`shape${index}`),
    graph: SHAPES_GRAPH,
  }));
}

async function load(engine: Engine, statements: readonly Statement[]) {
  await engine.write(async (writer) => {
    await writer.set('prefixes', '', ex(''));
    await writer.insert(statements);
  });
}

/** Two stores list things in different orders. */
function sorted(value: any): any {
  if (Array.isArray(value))
    return value
      .map((item) => JSON.stringify(sorted(item)))
      .sort()
      .map((item) => JSON.parse(item));
  return value && typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, sorted(part)]))
    : value;
}

test.each(Array.from({ length: ROUNDS }, (_, round) => FIRST_SEED + round))(
  'every route shows just the readable statements: seed %i',
  async (seed) => {
    const choose = chooser(seed);
    const graph = [...randomGraph(choose), ...shapeStatements()];
    const random = randomAsker(choose, ['read']);
    const shapesRule = {
      effect: 'allow',
      action: 'read',
      role: 'anyone',
      where: 'FILTER(?graph = kgsql:shapes)',
      holds: (q: Statement) => q.graph === SHAPES_GRAPH,
    } as const;
    const asker: Asker = { ...random, rules: [...random.rules, shapesRule] };
    const readable = new Model(graph).readable(asker);
    const limits = { maxCost: Infinity, maxDepth: 40 };
    const guarded = await startService({ rules: rulesFor(asker), jwtSecret: SECRET, shareHistory: true, limits });
    const plain = await startService({ location: { data: temporaryFolder() }, limits });
    await Promise.all([load(guarded.engine, graph), load(plain.engine, readable)]);
    const headers = asker.user === undefined ? {} : bearer(await tokenFor(asker.user, { roles: asker.roles }));
    const compare = async (
      what: string,
      ask: (service: typeof plain, headers: Record<string, string>) => Promise<unknown>,
    ) => {
      const [seen, expected] = await Promise.all([ask(guarded, headers), ask(plain, {})]);
      expect(sorted(seen), what.slice(0, 200)).toEqual(sorted(expected));
      return expected as any;
    };
    const graphql = async (query: string) => {
      const { errors } = await compare(query, (service, own) => service.graphql(query, {}, own));
      expect(errors, query.slice(0, 200)).toBeUndefined();
    };
    const lines = async (response: Promise<Response>) => [
      (await response).status,
      ...(await (await response).text()).split('\n'),
    ];

    const kgsql = (text: string, more = '') => `kgsql(query: ${JSON.stringify(text)}${more}) { rows boolean }`;
    for (const text of KGSQL_QUERIES) await graphql(`{ ${kgsql(text)} }`);
    await graphql('{ kgsql(query: "DESCRIBE :n1 :n2") { statements { id } } }');
    for (const text of INFERRED) await graphql(`{ ${kgsql(text, ', entailment: RDFS')} }`);
    for (const text of [...QUERIES, 'SELECT * { ?s ?p ?o ~ ?e }']) {
      await compare(text, ({ query }, own) =>
        lines(query(`PREFIX : <${ex('')}> ${text}`, { ...own, accept: 'text/tab-separated-values' })),
      );
    }
    for (const path of ['/store', '/store?default', `/store?graph=${ex('g2')}`, '/store?as-of=1']) {
      await compare(path, ({ url }, own) =>
        lines(fetch(url + path, { headers: { ...own, accept: 'application/n-quads' } })),
      );
    }

    const schema = buildClientSchema((await guarded.graphql(getIntrospectionQuery())).data);
    expect(schema.getQueryType()!.getFields()).toHaveProperty('noteList');
    const fields = queryOfEveryField(schema, samplesFor(graph, readable), SKIPPED, { variesNested: VARIES_NESTED });
    for (const field of fields) await graphql(`{ ${field} }`);

    // Small pages start from the rules' subjects, and must fit together in both directions.
    for (const list of [
      'nodes(',
      'nodes(type: ":Note", ',
      'statements(',
      'statements(predicate: ":link", ',
      'statements(graph: ":g1", ',
    ]) {
      const page = async (args: string) =>
        (await guarded.graphql(`{ page: ${list}${args}) { edges { cursor node { id } } } }`, {}, headers)).data.page
          .edges;
      const all = await page('first: 1000');
      const middle = all.length >> 1;
      if (all.length === 0) continue;
      expect(await page(`first: 3, after: "${all[middle].cursor}"`)).toEqual(all.slice(middle + 1, middle + 4));
      expect(await page(`last: 3, before: "${all[middle].cursor}"`)).toEqual(
        all.slice(Math.max(0, middle - 3), middle),
      );
      expect(await page('last: 2')).toEqual(all.slice(-2));
    }
  },
);

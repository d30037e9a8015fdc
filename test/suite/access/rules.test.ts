import { parse, subscribe } from 'graphql';
import { describe, expect, onTestFinished, test } from 'vitest';
import type { Term } from '../../../core/terms/term.js';
import type { RequestOptions } from '../../../kgsql/api.js';
import { createSchema } from '../../../schema/schema.js';
import { SchemaFollower } from '../../../schema/typed/schema-follower.js';
import { as, bearer, OWNER_RULES, rulesOf, SECRET, tokenFor } from '../../support/access/users.js';
import { startService, type TestServiceOptions } from '../../support/service.js';
import { storedStatements } from '../../support/shared-engine.js';
import { emptyLocation, engineAt } from '../../support/stores.js';

const DATA = `
  :bolt a :Part ; [:bolts :count] 5 . :bolts :informant "Kim" .
  :a :owner "ann" ; [:title :title] "Ann's" ; :items [(1 2) :next] ; :tags <_:cell> ; :weighs ["7.5" :unit xsd:decimal] .
  <_:cell> rdf:first "red" ; rdf:rest rdf:nil . :unit :in :gram . :title [:tip :informant] "Lee" .
  :b :owner "bob" ; [:secret :title] "Bob's" .`;

async function setUp(options: TestServiceOptions = {}, data = DATA) {
  const service = await startService({ rules: rulesOf(OWNER_RULES), jwtSecret: SECRET, ...options });
  await service.engine.execute(`INSERT DATA { ${data} }`);
  const [ann, bob] = await Promise.all(
    ['ann', 'bob'].map(async (user) => {
      const headers = bearer(await tokenFor(user));
      return { headers, graphql: (query: string, variables?: object) => service.graphql(query, variables, headers) };
    }),
  );
  const values = async (text: string, request: RequestOptions) =>
    (await service.engine.execute(text, request)).rows.map(([term]) => term?.replace(/^"(.*)".*|.*:/, '$1')).sort();
  /** The error of an update, which must leave the store as it was. */
  const refusalOf = async (text: string, request: RequestOptions) => {
    const before = await storedStatements(service.engine);
    const error = await service.engine.execute(text, request).then(
      () => undefined,
      (failure) => failure,
    );
    expect(await storedStatements(service.engine), text).toEqual(before);
    return `${error?.code}: ${error?.message}`;
  };
  return { ...service, ann, bob, values, refusalOf };
}

describe('reading', () => {
  test('annotations, lists and units go with their statement, and a single annotation can be hidden', async () => {
    const { values } = await setUp();
    const literals = 'SELECT ?o { ?s ?p ?o FILTER(isLiteral(?o) || ?o = :gram) }';
    expect(await values(literals, as(undefined))).toEqual(['5']);
    expect(await values(literals, as('bob'))).toEqual(['5', "Bob's", 'bob']);
    expect(await values(literals, as('ann'))).toEqual(['1', '2', '5', '7.5', "Ann's", 'ann', 'gram', 'red']);
    const withoutParts = [
      ...OWNER_RULES,
      { deny: 'read', role: 'anyone', where: 'FILTER(?predicate IN (:items, :tags, :weighs))' },
    ];
    expect(await values(literals, as('ann', withoutParts))).toEqual(['5', "Ann's", 'ann']);
    expect(await values('SELECT ?value { ?value a xsd:decimal }', as('ann', withoutParts))).toEqual([]);
  });

  test('a rule that fails denies, and the log says so once', async () => {
    const rules = [
      { allow: 'read', role: 'anyone', where: 'FILTER(?object > 4)' },
      { allow: 'read', role: 'user', where: '?entity :owner ?user' },
      { allow: 'read', role: 'user', where: '?entity missing:prefix ?user' },
      { deny: 'read', role: 'user', where: 'FILTER(?predicate = :title && ?object > 0)' },
    ];
    const { bob, logs } = await setUp(
      { rules: rulesOf(rules) },
      ':x :n 3, 5, "five" . :b :owner "bob" ; :title "text", 0, 1',
    );
    const query = '{ kgsql(query: "SELECT ?o { ?s ?p ?o } ORDER BY ?o") { rows } }';
    for (const _ of [1, 2])
      expect((await bob.graphql(query)).data.kgsql.rows).toEqual([{ o: 0 }, { o: 5 }, { o: 'bob' }]);
    expect(logs.flatMap(({ rule }) => rule ?? []).sort()).toEqual(
      [1, 3, 4].map((number) => `rule ${number} of the test`),
    );
  });

  test('a role is the same however its accents are encoded', async () => {
    const { values } = await setUp();
    const rules = [...OWNER_RULES, { deny: 'read', role: 'invite\u0301' }];
    expect(await values('SELECT ?o { ?s ?p ?o }', as('ann', rules, { roles: ['invit\u00e9'] }))).toEqual([]);
  });

  test('an error shows nothing hidden', async () => {
    const { engine, bob } = await setUp();
    const { errors } = await bob.graphql('{ kgsql(query: "SELECT * { ?s :title ?t FILTER(?t > 1) }") { rows } }');
    expect(errors[0].message).toContain("Bob's");
    expect((await engine.execute('SELECT * { ?s :informant ?t FILTER(?t > 1) }', as('ann'))).rows).toEqual([]);
    const errorFor = async (id: string) =>
      (await bob.graphql(`mutation { deleteStatements(ids: ["${id}"]) { deleted } }`)).errors[0].message;
    expect(await errorFor(':title')).toBe((await errorFor(':nothing')).replace(':nothing', ':title'));
  });

  test('no cache carries one caller’s answer to another', async () => {
    const { engine, values } = await setUp(
      {},
      ':a :owner "ann" ; a :Cat ; :n 1 . :Cat :owner "ann" ; rdfs:subClassOf :Pet . :b :owner "bob" ; a :Cat ; :n 2',
    );
    const ask = async (request: RequestOptions) => [
      await values('SELECT ?x { ?x a :Pet }', { ...request, entailment: 'rdfs' } as RequestOptions),
      await values('SELECT (MAX(?n) AS ?most) { ?x :n ?n }', request),
    ];
    for (const _ of [1, 2]) {
      expect([await ask({}), await ask(as('ann')), await ask(as('bob'))]).toEqual([
        [['a', 'b'], ['2']],
        [['a'], ['1']],
        [[], ['2']],
      ]);
    }
    await engine.execute('DELETE DATA { :a :owner "ann" }');
    expect(await values('SELECT ?n { ?x :n ?n }', as('ann'))).toEqual([]);
  });
});

describe('writing', () => {
  test('nobody takes a node, a statement or a list over', async () => {
    const { refusalOf, engine } = await setUp();
    const [{ object: list }] = (await storedStatements(engine)).filter(({ predicate }) => predicate.endsWith('items'));
    const hidden = 'FORBIDDEN: You may not attach to a statement that is hidden from you. Nothing was written.';
    const cases = {
      'INSERT DATA { :a :owner "bob" }':
        'FORBIDDEN: You may not add the statement :a :owner "bob". Nothing was written.',
      'INSERT DATA { :b :n 1 . :bolt :n 1 }':
        'FORBIDDEN: You may not add the statement :bolt :n 1. Nothing was written.',
      'INSERT DATA { :new :n 1 }': 'FORBIDDEN: You may not add the statement :new :n 1. Nothing was written.',
      'DELETE DATA { :bolt :count 5 }':
        'FORBIDDEN: You may not delete the statement :bolt :count 5. Nothing was written.',
      'INSERT DATA { :b [:bolts :n] 1 }':
        'FORBIDDEN: You may not change the statement :bolt :count 5. Nothing was written.',
      'INSERT DATA { :a [:secret :n] 1 }': 'FORBIDDEN: You may not add the statement :a :n 1. Nothing was written.',
      'INSERT DATA { :b [:title :n] 1 }': 'FORBIDDEN: The id <urn:kgsql:default:title> is taken. Nothing was written.',
      'INSERT DATA { :b [:a :n] 1 }': hidden,
      'INSERT DATA { :b :tags <_:cell> }': hidden,
      [`INSERT DATA { :b :items <${list}> }`]: hidden,
      'INSERT DATA { :unit kgsql:of :secret }':
        'FORBIDDEN: You may not add the statement :unit kgsql:of :secret. Nothing was written.',
    };
    for (const [update, message] of Object.entries(cases))
      expect(await refusalOf(update, as('bob')), update).toBe(message);
  });

  test('nobody gains annotations by moving the statement that they are about', async () => {
    const rules = [...OWNER_RULES, { allow: ['read', 'write'], role: 'user', where: 'FILTER(?predicate = :tag)' }];
    const { refusalOf, engine, values } = await setUp(
      {},
      ':a :owner "ann" ; [:t :tag] 1 . :t [:u :tag] 2 . :u :note "secret" . :b :owner "bob" . :c :owner "ann"',
    );
    expect(await refusalOf('INSERT DATA { :b [:t :tag] 1 }', as('bob', rules))).toMatch(
      /^FORBIDDEN: .* hidden from you/,
    );
    await engine.execute('INSERT DATA { :c [:t :tag] 1 }', as('ann', rules));
    expect(await values('SELECT ?note { :c [?t :tag] 1 . ?t [?u :tag] 2 . ?u :note ?note }', as('ann', rules))).toEqual(
      ['secret'],
    );
  });

  test('a write that changes nothing leaves no trace, and no id is used up ahead of its time', async () => {
    const { engine, refusalOf } = await setUp({}, ':a :owner "ann"');
    const marks = () => engine.write(({ snapshot }) => snapshot.settings('graph').then((settings) => [...settings]));
    const before = await marks();
    expect(await engine.execute('INSERT DATA { :x [:i :p] 1 } ; DELETE DATA { :x :p 1 }', as(undefined))).toMatchObject(
      { inserted: 1, commit: undefined },
    );
    expect(await marks()).toEqual(before);

    const [{ id }] = await storedStatements(engine);
    await engine.execute(`INSERT DATA { <${id}> :n 1 }`, as('ann'));
    await engine.write(async (writer) => {
      const early = writer.mint().replace(/\d+$/, '1000000');
      await expect(writer.execute(`INSERT DATA { :a :n <${early}> }`)).rejects.toThrow('This store never minted');
    }, as('ann'));
    expect(await refusalOf(`INSERT DATA { <${id}> :n 2 }`, as('bob'))).toMatch(/^FORBIDDEN/);
  });

  test('a claim that is taken back in the same transaction opens nothing', async () => {
    const { engine, values } = await setUp();
    const update = `INSERT DATA { :a :owner "bob" } ; INSERT { :b :copy ?t } WHERE { ?s :title ?t } ; DELETE DATA { :a :owner "bob" }`;
    await engine.execute(update, as('bob'));
    expect(await values('SELECT ?t { :b :copy ?t }', {})).toEqual(["Bob's"]);
  });

  test('a new node is judged on the graph after, and a given one on the graph before', async () => {
    const { engine, values } = await setUp();
    await engine.execute(
      'INSERT DATA { :c :title "New" ; :items [(3 4) :next], (5) } ; INSERT { ?s :owner "bob" } WHERE { ?s :title "New" }',
      as('bob'),
    );
    await engine.execute('DELETE { :c :owner "bob" } INSERT { :c :owner "ann" ; :note "yours" } WHERE {}', as('bob'));
    expect([
      await values('SELECT ?o { :c :note ?o }', as('bob')),
      await values('SELECT ?o { :c :note ?o }', as('ann')),
    ]).toEqual([[], ['yours']]);
  });

  test('what is hidden is not there to delete, but a cascade takes it if the user may write it', async () => {
    const { engine, ann, refusalOf, values } = await setUp();
    expect(
      (await engine.execute('DELETE DATA { :b :title "Bob\'s" . :title :informant "Lee" }', as('ann'))).deleted,
    ).toBe(0);
    await engine.execute('INSERT DATA { :b :cites :title }');
    expect(await refusalOf('DELETE CASCADE :title WHERE {}', as('ann'))).toMatch(
      /^FORBIDDEN: You may not delete a statement that is hidden/,
    );
    await engine.execute('DELETE DATA { :b :cites :title }');
    const { data } = await ann.graphql(
      'mutation { deleteStatements(ids: [":title"], cascade: true) { deleted statements { shortId } commit { deleted changes { totalCount } } } }',
    );
    expect(data.deleteStatements).toEqual({
      deleted: 1,
      statements: [{ shortId: ':title' }],
      commit: { deleted: 1, changes: { totalCount: 1 } },
    });
    expect(await values('SELECT ?who { ?s :informant ?who }', {})).toEqual(['Kim']);
  });

  test('plans, shapes, prefixes, revert and the network are closed, whatever the rules allow', async () => {
    const unreachable = () => expect.unreachable();
    const location = await emptyLocation();
    const outside = {
      remote: { select: unreachable, load: unreachable, readXml: unreachable },
      databases: unreachable,
    };
    const engine = await engineAt(location);
    await engine.execute('INSERT DATA { :a :n 0 }');
    const rules = rulesOf([{ allow: ['read', 'write'], role: 'user' }]);
    const guarded = await engineAt(location, { ...outside, federate: unreachable });
    const untyped = createSchema(guarded);
    const { url, graphql } = await startService({ engine: guarded, schema: () => untyped, rules, jwtSecret: SECRET });
    const headers = bearer(await tokenFor('ann'));
    const ann = { headers, graphql: (query: string) => graphql(query, {}, headers) };
    const kgsql = (text: string, fields = 'rows') => `mutation { kgsql(query: ${JSON.stringify(text)}) { ${fields} } }`;
    for (const operation of [
      kgsql('SELECT * { ?s ?p ?o }', 'plan'),
      kgsql('INSERT DATA { :a :n 1 }', 'plan'),
      kgsql('INSERT DATA { GRAPH kgsql:shapes { :s :p 1 } }'),
      kgsql(`SELECT * { SERVICE <${url}/sparql> { ?s ?p ?o } }`),
      kgsql(`LOAD <${url}/store>`),
      kgsql(`SELECT * { UNNEST(xpath(<${url}/store>, "/a") AS ?x) }`),
      kgsql('SELECT * { UNNEST(sql("erp", "select 1") AS ?x) }'),
      'mutation { setPrefix(prefix: "x", namespace: "urn:x:") { prefix } }',
      'mutation { deletePrefix(prefix: "") }',
      'mutation { revert(commit: 1) { number } }',
    ]) {
      expect((await ann.graphql(operation)).errors?.[0].extensions.code, operation).toBe('FORBIDDEN');
    }
    const body = 'PREFIX x: <urn:x:> x:a x:b x:c .';
    expect(
      (
        await fetch(`${url}/store?default`, {
          method: 'POST',
          body,
          headers: { ...ann.headers, 'content-type': 'text/turtle' },
        })
      ).status,
    ).toBe(200);
    expect([...(await engine.write((writer) => writer.prefixes())).keys()]).toEqual(['']);
  });

  test('a violation of the shapes shows nothing hidden', async () => {
    const shapes = `GRAPH kgsql:shapes { :S sh:targetSubjectsOf :owner ; sh:property :P, :Q, :R .
      :P sh:path :informant ; sh:maxCount 1 . :Q sh:path :likes ; sh:class :Part . :R sh:path :size ; sh:maxInclusive 9 }`;
    const { engine, ann } = await setUp(
      {},
      ':a :owner "ann" ; :informant "Lee" . :thing :owner "ann" ; a :Part . :b :owner "bob" ; :likes :thing',
    );
    await engine.execute(`PREFIX sh: <http://www.w3.org/ns/shacl#> INSERT DATA { ${shapes} }`);
    const errorOf = async (query: string) =>
      (await ann.graphql('mutation ($query: String!) { kgsql(query: $query) { inserted } }', { query })).errors[0];
    const hidden = {
      message: 'The change would break the shapes. The cause lies in statements that are hidden from you.',
      extensions: { code: 'INVALID', violations: [] },
    };
    expect(await errorOf('DELETE DATA { :thing a :Part }')).toMatchObject(hidden);
    expect(await errorOf('INSERT DATA { :a :informant "Kim" }')).toMatchObject(hidden);
    const mixed = await errorOf('DELETE DATA { :thing a :Part } ; INSERT DATA { :a :size 10 }');
    expect(mixed.extensions.violations).toEqual([
      expect.objectContaining({ node: 'urn:kgsql:default:a', path: 'urn:kgsql:default:size' }),
    ]);
    expect(JSON.stringify(mixed)).not.toMatch(/likes|:b\b/);
  });
});

describe('the past', () => {
  const LOG =
    '{ commit { number } commits { totalCount nodes { number author inserted deleted changes { totalCount } } } node(id: ":bolt") { history { totalCount } } }';

  test.each([
    [false, 0],
    [true, 3],
  ])('a user sees that of what they may write, or with shareHistory (%s) read', async (shareHistory, ofBolt) => {
    const { engine, ann } = await setUp(
      { shareHistory },
      ':bolt a :Part ; :n 1 . :a :owner "ann" ; [:e :n] 1 . :e :source :s ; :informant "Lee" . :b :owner "bob"',
    );
    await engine.execute('DELETE CASCADE :e WHERE {}', as('ann'));
    await engine.execute('DELETE DATA { :bolt :n 1 }');
    await engine.execute('INSERT DATA { :b :n 1 }', as('bob'));
    const { data } = await ann.graphql(LOG);
    const first = shareHistory ? 5 : 3;
    expect(data.commits.nodes.slice(-2)).toEqual([
      { number: 2, author: 'ann', inserted: 0, deleted: 2, changes: { totalCount: 2 } },
      { number: 1, author: null, inserted: first, deleted: 0, changes: { totalCount: first } },
    ]);
    expect([data.commit.number, data.commits.totalCount, data.node.history.totalCount]).toEqual([
      shareHistory ? 3 : 2,
      shareHistory ? 3 : 2,
      ofBolt,
    ]);
    expect((await ann.graphql('{ commit(number: 4) { author } }')).data).toEqual({ commit: null });
    await engine.execute('DELETE { :a :owner "ann" } INSERT { :a :owner "bob" } WHERE {}');
    expect((await ann.graphql('query @asOf(commit: 1) { node(id: ":a") { id } }')).data).toEqual({ node: null });
  });

  test('whoever makes a deleted node again does not gain its past', async () => {
    const { engine, ann, bob } = await setUp({}, ':a :owner "ann" ; :title "Ann\'s" . :b :owner "ann" ; :title "Kept"');
    await engine.execute('DELETE WHERE { ?s ?p ?o }', as('ann'));
    await engine.execute('INSERT DATA { :a :owner "bob" }', as('bob'));
    await engine.execute('INSERT DATA { :b :owner "ann" }', as('ann'));
    const seenBy = async ({ graphql }: typeof ann, id: string) => [
      (await graphql(`{ node(id: "${id}") { history { totalCount } } }`)).data.node.history.totalCount,
      (await graphql('query @asOf(commit: 1) { statements { totalCount } }')).data.statements.totalCount,
    ];
    expect([await seenBy(bob, ':a'), await seenBy(ann, ':b')]).toEqual([
      [1, 0],
      [5, 2],
    ]);
  });

  test('a subscription about a hidden node does not tell what has left it', async () => {
    const { engine } = await setUp({}, ':a :owner "ann" ; [:e :n] 1 . :b :owner "bob"');
    const feed = await engine.follow({ about: 'urn:kgsql:default:a' as Term }, as('bob'));
    onTestFinished(() => void feed.return());
    await engine.execute('INSERT DATA { :b [:e :n] 1 }');
    await engine.execute('INSERT DATA { :a :owner "bob" }');
    expect((await feed.next()).value!.commit.number).toBe(3);
  });

  test('a replay is of the past, while news includes what was deleted with its owner', async () => {
    const { engine } = await setUp({}, ':bolt a :Part . :a :owner "ann" . :b :owner "bob"');
    const document = parse(
      'subscription { changes(after: 0) { kind statement { label } commit { inserted deleted } } }',
    );
    const stream: any = await subscribe({ schema: createSchema(engine), document, contextValue: { kgsql: as('ann') } });
    onTestFinished(() => stream.return());
    const next = async () => (await stream.next()).value.data.changes;
    expect(await next()).toMatchObject({ kind: 'ADDED', statement: { label: 'a owner ann' }, commit: { inserted: 1 } });
    await engine.execute('DELETE WHERE { ?s :owner ?who }');
    expect(await next()).toMatchObject({
      kind: 'DELETED',
      statement: { label: 'a owner ann' },
      commit: { deleted: 1 },
    });
  });

  test('a live list follows a change of rights that is itself hidden', async () => {
    const rules = [{ allow: 'read', role: 'user', where: '?grant :to ?user ; :of ?entity' }];
    const { engine } = await setUp(
      {},
      ':a a :Note . GRAPH kgsql:shapes { :S <http://www.w3.org/ns/shacl#targetClass> :Note }',
    );
    const schema = await new SchemaFollower(engine).current();
    const document = parse('subscription { noteList { totalCount } }');
    const stream: any = await subscribe({ schema, document, contextValue: { kgsql: as('ann', rules) } });
    onTestFinished(() => stream.return());
    const next = async () => (await stream.next()).value.data.noteList.totalCount;
    expect(await next()).toBe(0);
    await engine.execute('INSERT DATA { :grant :to "ann" ; :of :a }');
    expect(await next()).toBe(1);
  });
});

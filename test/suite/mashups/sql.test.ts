import { readFileSync } from 'node:fs';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import type { EngineOptions } from '../../../kgsql/api.js';
import { openGraph } from '../../../server/index.js';
import { postgresDatabases } from '../../../server/remote/postgres/databases.js';
import { lines, run } from '../../support/commands.js';
import { expectExamplesToWork } from '../../support/doc-examples.js';
import { describeWithPostgres, freePort, PASSWORD } from '../../support/postgres.js';
import { runCli, startService } from '../../support/service.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { emptyEngine, emptyLocation, locationFlags, storeKind } from '../../support/stores.js';

const TABLES = `create table item (id int primary key, name text, stock int);
  insert into item values (1, 'bolt', 500), (2, 'nut', null), (3, 'rim', 12); create sequence serial`;

const select = (query: string, variables = '?x', values = '') =>
  `SELECT ${variables} { UNNEST(sql("erp", ${JSON.stringify(query)}${values}) AS ${variables}) }`;

describeWithPostgres('sql', (postgres) => {
  beforeAll(async () => void (await postgres().query(TABLES)));

  const optionsFor = (url = postgres().url): EngineOptions => ({ databases: postgresDatabases([['erp', url]]) });
  const expectNoConnection = () => expect.poll(() => postgres().connections(), { timeout: 5000 }).toBe(0);

  it('runs the examples of docs/mashups.md', async () => {
    const page = readFileSync(new URL('../../../docs/mashups.md', import.meta.url), 'utf8');
    await postgres().query(/^```sql\n([^`]*)```/m.exec(page)![1]);
    await expectExamplesToWork(page, await emptyEngine(optionsFor()));
  });

  it('joins rows with a query, by parameters or by columns', async () => {
    const engine = await emptyEngine(optionsFor());
    await run(
      engine,
      'INSERT DATA { :bolt :id 1 ; :stock 500 . :nut :id 2 ; :stock 7 . :rim :id 3 ; :stock 1 . :cog :id 9 }',
    );
    const rows = async (where: string) => (await lines(engine, `SELECT ?part ?x { ${where} }`)).sort();
    const stock = 'UNNEST(sql("erp", "select stock, name from item where id = $1", ?id) AS ?x)';
    expect(await rows(`?part :id ?id ${stock}`)).toEqual([':bolt 500', ':nut -', ':rim 12']);
    expect(await rows(`?part :id ?id OPTIONAL { ${stock} FILTER(bound(?x) && ?x > 99) }`)).toEqual([
      ':bolt 500',
      ':cog -',
      ':nut -',
      ':rim -',
    ]);
    const table = 'UNNEST(sql("erp", "select id, stock from item") AS ?id ?x)';
    for (const where of [`${table} ?part :id ?id ; :stock ?x`, `?part :id ?id ; :stock ?x ${table}`]) {
      expect(await rows(where)).toEqual([':bolt 500', ':nut 7']);
    }
    expect(
      await lines(
        engine,
        `SELECT ?x { OPTIONAL { :a :b ?id } UNNEST(sql("erp", "select $1::int is null", ?id) AS ?x) }`,
      ),
    ).toEqual(['true']);
    const text = "'); drop table item; --";
    const parameters = new Map([['text', literal(text)]]);
    expect(await lines(engine, select('select $1::text', '?x', ', ?text'), { parameters })).toEqual([`"${text}"`]);
    await expectNoConnection();
  });

  it('types values as the direct mapping does', async () => {
    const cases = {
      '9007199254740993::bigint': '9007199254740993',
      '12.500::numeric': '12.5',
      '100::numeric': '100.0',
      "'NaN'::numeric": '"NaN"^^xsd:double',
      '70.22::real': '"7.022E1"^^xsd:double',
      "'-Infinity'::float8": '"-INF"^^xsd:double',
      false: 'false',
      "'\\x0aff'::bytea": '"0AFF"^^xsd:hexBinary',
      "'2024-03-05'::date": '"2024-03-05"^^xsd:date',
      "'0044-03-15 BC'::date": '"-0043-03-15"^^xsd:date',
      "'infinity'::date": '"infinity"',
      "'14:30:00.5'::time": '"14:30:00.5"^^xsd:time',
      "'14:30:00-03'::timetz": '"14:30:00-03:00"^^xsd:time',
      "'2024-03-05 14:30'::timestamp": '"2024-03-05T14:30:00"^^xsd:dateTime',
      "'2024-03-05 14:30+01'::timestamptz": '"2024-03-05T13:30:00Z"^^xsd:dateTime',
      "'Zoë'::varchar": '"Zoë"',
      '\'{"a": 1}\'::jsonb': '"{"a": 1}"',
      'null::int': '-',
    };
    const query = select(
      `select ${Object.keys(cases)}`,
      Object.keys(cases)
        .map((_, index) => `?v${index}`)
        .join(' '),
    );
    expect(await lines(await emptyEngine(optionsFor()), query)).toEqual([Object.values(cases).join(' ')]);
  });

  it('streams, so LIMIT ends an endless query, and two queries can be open at once', async () => {
    const engine = await emptyEngine(optionsFor());
    const endless = 'with recursive n(i) as (select 1 union all select i + 1 from n) select i from n';
    expect(await lines(engine, `${select(endless)} LIMIT 2 OFFSET 5000`)).toEqual(['5001', '5002']);
    const nested = `SELECT (COUNT(*) AS ?n) (SUM(?j) AS ?sum) { UNNEST(sql("erp", "select generate_series(1, 100)") AS ?i)
      UNNEST(sql("erp", "select generate_series(1, $1::int)", ?i) AS ?j) }`;
    expect(await lines(engine, nested)).toEqual(['5050 171700']);
    await expectNoConnection();
  });

  it('refuses a write or a mistake, and says which', async () => {
    const engine = await emptyEngine(optionsFor());
    const cases = [
      [select('delete from item returning id'), 'READ_ONLY', 'would write'],
      [select('with gone as (delete from item returning id) select * from gone'), 'READ_ONLY', 'would write'],
      [select("select nextval('serial')"), 'READ_ONLY', 'would write'],
      [select('select 1; commit; delete from item'), 'BAD_INPUT', 'multiple commands'],
      [select('select colour from item'), 'BAD_INPUT', 'column "colour" does not exist'],
      [select('select $1::int'), 'BAD_INPUT', 'sql gives it 0 values, but it takes 1'],
      [select('select id from item where false', '?a ?b'), 'BAD_INPUT', 'names 2 columns'],
      [select('select 1').replace('erp', 'crm'), 'BAD_INPUT', 'There is no database "crm". --sql has named erp.'],
      ['SELECT * { ?s ?p ?text UNNEST(sql("erp", ?text) AS ?x) }', 'BAD_INPUT', 'must be a string'],
      [
        `INSERT DATA { :a :b :c } ; INSERT { :a :b ?x } WHERE { UNNEST(sql("erp", "select 1 / 0") AS ?x) }`,
        'BAD_INPUT',
        'division by zero',
      ],
    ];
    for (const [command, code, text] of cases) {
      await expect(run(engine, command), command).rejects.toMatchObject({
        code,
        message: expect.stringContaining(text),
      });
    }
    expect(await postgres().query('select from item')).toHaveLength(3);
    expect(await lines(engine, 'SELECT * { ?s ?p ?o }')).toEqual([]);
    await expectNoConnection();
  });

  it('stops a slow query and a huge value, on the server too', async () => {
    const engine = await emptyEngine(optionsFor());
    const slow = select('select pg_sleep(600)');
    await expect(run(engine, slow, { limits: { timeout: 500 } })).rejects.toMatchObject({ code: 'TIMEOUT' });
    await expectNoConnection();

    const sleepers = "select pid from pg_stat_activity where wait_event = 'PgSleep'";
    const untilAsleep = () => expect.poll(() => postgres().query(sleepers), { timeout: 20_000 }).toHaveLength(1);
    const caller = new AbortController();
    const cancelled = run(engine, slow, { signal: caller.signal, limits: { timeout: Infinity } }).catch(
      (error) => error,
    );
    await untilAsleep();
    caller.abort();
    expect(await cancelled).toMatchObject({ code: 'CANCELLED' });
    await expectNoConnection();

    const lost = run(engine, slow).catch((error) => error);
    await untilAsleep();
    await postgres().query(`select pg_terminate_backend(pid) from (${sleepers}) as sleeper`);
    expect(await lost).toMatchObject({ code: 'STORE_UNAVAILABLE' });

    const huge = run(engine, select("select repeat('x', 20000000)"), { limits: { maxMemory: 2 ** 22 } });
    await expect(huge).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', details: { limit: 'maxMemory' } });
    await expectNoConnection();
  });

  it('serves only callers who may write, and shows no password', async () => {
    const databases = postgresDatabases([
      ['erp', postgres().url],
      ['down', `postgres://tester:${PASSWORD}@127.0.0.1:${await freePort()}/postgres`],
      ['locked', postgres().url.replace(PASSWORD, `${PASSWORD}-not`)],
    ]);
    const { graphql, query, logs } = await startService({ databases, tokens: ['writer'], readTokens: ['reader'] });
    const field = (text: string) => `kgsql(query: ${JSON.stringify(text)}) { rows plan }`;
    const ask = (fields: string, token = 'writer') =>
      graphql(`{ ${fields} }`, {}, { authorization: `Bearer ${token}` });
    const names = select('select name from item where id = 1');

    const answers = [await ask(field(names)), await ask(field(names), 'reader')];
    for (const name of ['down', 'locked']) answers.push(await ask(field(names.replace('erp', name))));
    expect(answers[0].data.kgsql.rows).toEqual([{ x: 'bolt' }]);
    expect(JSON.stringify(answers[0].data.kgsql.plan)).toContain('select name from item');
    expect(answers.slice(1).map(({ errors: [{ extensions, message }] }) => [extensions.code, message])).toEqual([
      ['FORBIDDEN', expect.stringContaining('who may write')],
      ['STORE_UNAVAILABLE', expect.stringMatching(/"down" is not available: .*ECONNREFUSED/)],
      ['STORE_UNAVAILABLE', expect.stringMatching(/"locked" is not available: password authentication failed/)],
    ]);
    expect((await query(names, { authorization: 'Bearer writer' })).status).toBe(400);
    expect(JSON.stringify([answers, logs])).not.toContain(PASSWORD);
    await expectNoConnection();
  });

  it("lets a request's other queries go on after one has failed", async () => {
    const reader = await (await emptyEngine(optionsFor())).read();
    onTestFinished(() => reader.close());
    const queries = ['select generate_series(1, 5000)', 'select 1 / 0', 'select nothing', 'select 1'];
    const outcomes = await Promise.allSettled(queries.map((query) => reader.query(select(query))));
    const summary = outcomes.map((each) => (each.status === 'fulfilled' ? each.value.rows.length : each.reason.code));
    expect(summary).toEqual([5000, 'BAD_INPUT', 'BAD_INPUT', 1]);
    expect(await postgres().connections()).toBe(1);
  });

  it('is an option of the library', async () => {
    const graph = await openGraph({ ...(await emptyLocation()), sql: { erp: postgres().url } });
    onTestFinished(() => graph.close());
    expect((await graph.run(select('select max(stock) from item'))).rows).toEqual([{ x: 500 }]);
    for (const address of [`mysql://u:${PASSWORD}@127.0.0.1/db`, `postgres://u:12/${PASSWORD}@127.0.0.1/db`]) {
      const { message } = await openGraph({ ...(await emptyLocation()), sql: { erp: address } }).catch(
        (error) => error,
      );
      expect(message).toContain('The address of the database "erp" cannot be read.');
      expect(message).not.toContain(PASSWORD);
    }
  });

  it.runIf(storeKind === 'embedded')('is a flag and a variable of the command line', async () => {
    const args = ['query', PROLOGUE + select('select min(stock) from item'), '--format', 'csv'];
    args.push(...locationFlags(await emptyLocation()));
    const [named, unnamed] = await Promise.all([
      runCli(args, { env: { KGSQL_SQL: `erp=${postgres().url}` } }),
      runCli([...args, '--sql', `${postgres().url}?sslmode=disable`]),
    ]);
    expect(named).toMatchObject({ code: 0, stdout: 'x\r\n12\r\n' });
    expect(unnamed.stderr).toContain('A database needs a name');
    expect(unnamed.stderr).not.toContain(PASSWORD);
  });
});

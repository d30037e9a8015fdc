import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  exportPropertyGraph,
  type PropertyGraphFormat,
} from '../../../formats/export/property-graph/export-property-graph.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { inputOf, PREFIXES } from '../../support/formats/documents.js';
import { tableFixture } from '../../support/formats/table-fixtures.js';
import { root, runCli } from '../../support/service.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { longTerm } from '../../support/short-terms.js';
import { emptyLocation, locationFlags, temporaryFolder } from '../../support/stores.js';

const engine = sharedEngine();
const clear = () => replaceContents(engine(), (writer) => writer.set('prefixes', '', 'http://example.org/'));
const load = (files: Record<string, string>) =>
  importFiles(
    engine(),
    Object.entries(files).map(([name, text]) => inputOf(name, text)),
  );

async function exported(format: PropertyGraphFormat, graph?: string) {
  const files: Record<string, string> = {};
  const warnings: string[] = [];
  const reader = await engine().read({ frozen: true });
  try {
    const options = { graph: graph ? longTerm(graph) : undefined, onWarning: (text: string) => warnings.push(text) };
    for await (const { name, pieces } of exportPropertyGraph(reader, format, options))
      files[name] = [...pieces].join('');
  } finally {
    await reader.close();
  }
  return { files, warnings };
}

/** The store's nodes and edges, with their values and the items of their lists, whatever their blank nodes are called. */
async function contents() {
  const queries = [
    'SELECT ?s ?p ?o { ?s ?p ?o FILTER (!isBlank(?s) && !isBlank(?o)) }',
    'SELECT ?s ?p ?o ?key ?value { ?s [?e ?p] ?o . ?e ?key ?value FILTER (isIRI(?s) && isLiteral(?value)) }',
    'SELECT ?key ?first ?second { ?owner ?key [(?first ?second) :item] FILTER (?key != :item) }',
  ];
  const results = [];
  for (const query of queries)
    results.push((await engine().execute(`${PREFIXES} ${query}`)).rows.map((row) => row.join(' ')).sort());
  return results;
}

const PROPERTY_GRAPH = {
  'nodes.csv':
    ':ID,:LABEL,name,born:long,height:double,alive:boolean,tags:string[],http://other.example/p:string\n' +
    'Ann Lee,Person;Actor,"<Zoë> & ""Z"",\n=1",1964,1.70,true,a;b,x\n7,http://other.example/Film,007,,,,,\nurn:x:lone,Person,,,,,,\n',
  'relationships.csv':
    ':START_ID,:END_ID,:TYPE,years:long[],label\nAnn Lee,7,ACTED_IN,1990;1991,lead\nAnn Lee,7,ACTED_IN,,\nAnn Lee,7,ACTED_IN,,\n7,7,SEQUEL,,\n',
};

it.each(['graphml', 'neo4j-csv'] as const)('lets a property graph leave as it came, as %s', async (format) => {
  await clear();
  const { statements } = await load(PROPERTY_GRAPH);
  const before = await contents();
  expect(before.map((rows) => rows.length)).toEqual([14, 1, 2]);
  const { files, warnings } = await exported(format);
  expect(warnings).toEqual([]);
  await clear();
  expect((await load(files)).statements).toBe(statements);
  expect(await contents()).toEqual(before);
});

it('writes plain names, and keeps dates in CSV', async () => {
  await clear();
  await load({ 'n.csv': ':ID,:LABEL,on:date\na,A,2021-03-04\n', 'e.csv': ':START_ID,:END_ID,:TYPE\na,a,R\n' });
  expect((await exported('neo4j-csv')).files).toEqual({
    'nodes.csv': ':ID,:LABEL,on:date\na,A,2021-03-04\n',
    'relationships.csv': ':START_ID,:END_ID,:TYPE\na,a,R\n',
  });
});

it('says what did not fit', async () => {
  await clear();
  await load({
    'a.trig': `${PREFIXES} :a :name "x"@en ; :n 1, 2 ; :to :b ~ :e {| :source :doc |} ; :size 5 {| :unit :cm |} .
      :c :about :e . :g { :b :text "\\u0001" }`,
  });
  expect((await exported('graphml')).warnings.sort()).toEqual([
    expect.stringMatching(/^Left out, as they link to an edge.*: 2\.$/),
    expect.stringMatching(/^Nodes written as text.*: 1, such as "doc"/),
    expect.stringMatching(/^Properties with several values.*: 1, such as "n"/),
    expect.stringMatching(/^Statements of named graphs.*: 1,/),
    expect.stringMatching(/^Texts with a character that XML cannot hold.*: 1,/),
    expect.stringMatching(/^Values written as plain text.*: 1, such as "x"/),
  ]);
  expect((await exported('neo4j-csv')).warnings).toContainEqual(expect.stringMatching(/^Names of edges.*: 1,/));
  expect((await exported('neo4j-csv', ':g')).files['nodes.csv']).toBe(':ID,:LABEL,text:string\nb,,\u0001\n');
});

it('warns of a link to a row that no table had', async () => {
  await clear();
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  await importFiles(engine(), [tableFixture('departments.csv')]);
  await importFiles(engine(), [tableFixture('employees.csv')], { link: ['department_id=Departments'], onWarning });
  expect(warnings).toEqual([]);
  await importFiles(engine(), [tableFixture('employees.csv')], { link: ['department_id'], onWarning });
  expect(warnings).toContainEqual(expect.stringMatching(/employees.csv, line 2: No imported row is <.*department1>/));
});

it('imports without a header and exports both formats on the command line', async () => {
  const store = locationFlags(await emptyLocation());
  const file = `${root}test/fixtures/tables/headerless-triples.txt`;
  const flags = ['--no-header', '--from', '1', '--predicate', '2', '--to', '3'];
  expect(await runCli(['import', file, ...flags, ...store])).toMatchObject({ code: 0, stderr: '' });
  expect((await runCli(['export', '--format', 'graphml', ...store])).stdout).toContain('source="cat" target="mouse"');
  const folder = join(temporaryFolder(), 'out');
  expect(await runCli(['export', '--format', 'neo4j-csv', '--output', folder, ...store])).toMatchObject({ code: 0 });
  expect(readFileSync(join(folder, 'relationships.csv'), 'utf8')).toContain('\ncat,mouse,chases\n');
});

it.each(['graphml', 'neo4j-csv'] as const)('writes triple terms as text in %s, and says so', async (format) => {
  await clear();
  await engine().execute(`${PREFIXES} INSERT DATA {
    :kim :says <<( _:x :says <<( :c :name "a;b"@ar--rtl )>> )>> .
    :kim a :Person ; :knows :lee {| :since <<( :a :p :b )>> |} . :lee a :Person .
    <<( :a :p :b )>> :by :lee }`);
  const { files, warnings } = await exported(format);
  expect(warnings).toEqual(['Triple terms, which are written as text: 2.', expect.stringMatching(/^Left out.*: 1/)]);
  await clear();
  await load(files);
  const { rows } = await engine().execute(
    `${PREFIXES} SELECT ?claim ?since { :kim :says ?claim ; :knows :lee {| :since ?since |} }`,
  );
  const [says, name, a, p, b, c] = [':says', ':name', ':a', ':p', ':b', ':c'].map((term) => `<${longTerm(term)}>`);
  expect(rows.map((row) => row.map((text) => text?.replace(/_:\S+/, '_:x')))).toEqual([
    [`"<<( _:x ${says} <<( ${c} ${name} "a;b"@ar--rtl )>> )>>"`, `"<<( ${a} ${p} ${b} )>>"`],
  ]);
});

import { describe, expect, it } from 'vitest';
import { inputOf, read, readAll } from '../../support/formats/documents.js';
import { readFixtures } from '../../support/formats/table-fixtures.js';

const EDGE_IDS = expect.stringContaining('The ids of edges are left out');

describe('GraphML', () => {
  const graphml = (keys: string, body: string, edges = 'directed') =>
    `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">${keys}<graph edgedefault="${edges}">${body}</graph></graphml>`;
  const key = (id: string, domain: string, rest = '') => `<key id="${id}" for="${domain}" attr.name="${id}" ${rest}/>`;

  it('gives nodes and edges', async () => {
    expect(await readFixtures(['graph.graphml'])).toMatchObject({
      lines: [':a :edge :b ~_:1', ':a :name "Alpha"', ':b :name "Beta"'],
      warnings: [],
    });
  });

  it('reads NetworkX: types, defaults, repeated edge ids, isolated nodes and undirected edges', async () => {
    const keys = `${key('w', 'edge', 'attr.type="double"')}${key('kind', 'edge')}<key id="d1" for="edge" attr.name="ok" attr.type="boolean"><default>True</default></key>`;
    const body =
      '<node id="a b"/><node id="c"/><node id="alone"/><edge id="0" source="a b" target="c"><data key="w">1e-05</data>' +
      '<data key="kind">knows</data></edge><edge id="0" source="c" target="c"><data key="d1">False</data></edge>';
    const { lines, warnings } = await read('g.xml', graphml(keys, body, 'undirected'), {
      predicate: 'kind',
      type: 'near',
    });
    expect(lines).toEqual([
      ':a%20b :knows :c ~_:1',
      ':c :near :c ~_:2',
      '_:1 :ok true',
      '_:1 :w "1e-05"^^xsd:double',
      '_:2 :ok false',
      ':alone rdf:type :Node',
    ]);
    expect(warnings).toEqual([EDGE_IDS, expect.stringContaining('undirected edge is stored once')]);
  });

  it('reads the labels of APOC and TinkerPop, and keys that share an id', async () => {
    const keys = key('n', 'node', 'attr.type="int"') + key('n', 'edge', 'attr.list="string"') + key('labelV', 'node');
    const body =
      '<node id="a" labels=":A:B"><data key="n">7</data></node><node id="b"><data key="labelV">person</data></node>' +
      '<edge source="a" target="b" label="R"><data key="label">R</data><data key="n">["x"]</data></edge>' +
      '<edge source="b" target="a"><data key="labelE">made</data></edge>';
    expect((await read('g.graphml', graphml(keys, body))).lines).toEqual([
      ':a :R :b ~_:1',
      '_:2 :item "x" ~_:2',
      ':b :made :a ~_:3',
      ':a rdf:type :A',
      ':a rdf:type :B',
      ':a :n 7',
      ':b rdf:type :person',
      '_:1 :n _:2',
    ]);
  });

  it('reads the edge labels of Gephi, and keeps an id that is an IRI', async () => {
    const keys = '<key attr.name="Edge Label" attr.type="string" for="edge" id="edgelabel"/>';
    const body = '<node id="a"/><edge id="urn:e" source="a" target="a"><data key="edgelabel">knows</data></edge>';
    expect(await read('g.graphml', graphml(keys, body))).toMatchObject({
      lines: [':a :knows :a ~urn:e'],
      warnings: [],
    });
  });

  it('reads the captions and groups of yEd', async () => {
    const keys = `<key id="g" for="all" yfiles.type="nodegraphics"/>${key('url', 'node')}`;
    const drawn = (tag: string, text: string) =>
      `<data key="g"><y:Shape><y:Fill/><y:${tag}>${text}<y:LabelModel>\n</y:LabelModel></y:${tag}></y:Shape></data>`;
    const body = `<node id="n0">${drawn('NodeLabel', 'Team')}<graph><node id="n1"><data key="url"/>${drawn('NodeLabel', 'Ann')}</node></graph></node><edge source="n1" target="n0">${drawn('EdgeLabel', 'works in')}</edge>`;
    expect(await read('g.graphml', graphml(keys, body))).toMatchObject({
      lines: [':n1 :partOf :n0 ~_:1', ':n1 :works_in :n0 ~_:2', ':n1 :label "Ann"', ':n0 :label "Team"'],
      warnings: [],
    });
  });

  it('says what it leaves out or cannot find', async () => {
    const body = '<data key="title">T</data><node id="a"/>\n<edge source="a" target="z"/>';
    expect((await read('g.graphml', graphml('', body), { predicate: 'p' })).warnings).toEqual([
      expect.stringContaining('"title" describes a graph'),
      expect.stringMatching(/line 2: Edges lead to nodes .*"z"/),
      expect.stringContaining('"p", which no edge has'),
    ]);
  });

  it.each([
    ['<node id="a"><data key="n">x</data></node>', '"x" is not a number, as the key "n" declares'],
    ['<edge source="a"/>', 'This edge has no target'],
    ['<hyperedge/>', 'A hyperedge'],
  ])('refuses or skips %s', async (element, message) => {
    const text = graphml(key('n', 'node', 'attr.type="long"'), `\n${element}\n<node id="b" labels=":B"/>`);
    await expect(read('g.graphml', text)).rejects.toThrow(`g.graphml, line 2: ${message}`);
    expect(await read('g.graphml', text, { skipInvalid: true })).toMatchObject({
      lines: [':b rdf:type :B'],
      skippedLines: [2],
    });
  });

  it('refuses a file that is cut short', async () => {
    await expect(read('g.graphml', '<graphml a="b">\n<graph>')).rejects.toThrow('line 2: The XML is broken');
  });
});

describe('the JSON of APOC', () => {
  const node = (id: number) => `{"type":"node","id":"${id}","labels":["U"]}`;
  const edge = '{"id":"0","type":"relationship","label":"R","start":{"id":"0","labels":["U"]},"end":{"id":"1"}}';

  it('gives nodes and annotated edges', async () => {
    const { lines } = await readFixtures(['apoc-export.json']);
    expect(lines).toEqual(expect.arrayContaining([':node0 :KNOWS :node1 ~_:1', '_:1 :since 2020', ':node1 :name "B"']));
  });

  it.each([
    ['a.jsonl', `${node(0)}\n${node(1)}\n${edge}`],
    ['a.json', `[${node(0)},${node(1)},${edge}]`],
    ['a.json', `{"nodes":[${node(0)},${node(1)}],"rels":[${edge}]}`],
    ['a.json', `{"nodes":{"0":${node(0)},"1":${node(1)}},"rels":{"0":${edge}}}`],
  ])('is read in each of its forms: %s %s', async (name, text) => {
    expect(await readAll([inputOf(name, text, 7)])).toMatchObject({
      lines: [':node0 :R :node1 ~_:1', ':node0 rdf:type :U', ':node1 rdf:type :U'],
      warnings: [EDGE_IDS],
    });
  });

  it('is not seen in the records of OpenStreetMap', async () => {
    expect((await read('a.json', '[{"type":"node","id":1},{"type":"way","id":2}]')).lines).toContain('_:2 :type "way"');
  });

  it('refuses a record of another kind', async () => {
    await expect(read('a.jsonl', `${node(0)}\n{"a":1}`)).rejects.toThrow('line 2: This is neither a node nor');
  });
});

describe('node-link JSON', () => {
  it.each([
    { directed: true, graph: {}, nodes: [{ id: 'a' }, { id: 'b' }], edges: [{ source: 'a', target: 'b', w: 1 }] },
    { links: [{ source: 0, target: 1, w: 1 }], nodes: [{ id: 'a' }, { id: 'b' }] },
    { nodes: [{ id: 'a' }, { id: 'b' }], links: [{ source: { id: 'a' }, target: { id: 'b' }, w: 1 }] },
    { nodes: [{ id: 'a' }, { id: 'b' }], edges: [{ from: 'a', to: 'b', w: 1 }] },
  ])('gives the same graph for %j', async (graph) => {
    expect(await read('g.json', JSON.stringify(graph))).toMatchObject({
      lines: [':a :edge :b ~_:1', '_:1 :w 1'],
      warnings: [],
    });
  });

  it('numbers nodes that have no id, and keeps nested values', async () => {
    const graph = {
      nodes: [{ name: 'A', at: { x: 1 } }, { name: 'B' }],
      links: [{ source: 1, target: 0, label: 'to' }],
    };
    expect((await read('g.json', JSON.stringify(graph))).lines).toEqual([
      ':1 :to :0 ~_:1',
      ':0 :name "A"',
      '_:2 :x 1',
      ':0 :at _:2',
      ':1 :name "B"',
    ]);
  });

  it('takes the infinities that Python writes', async () => {
    const text = '{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "a", "w": -Infinity}]}';
    expect((await read('g.json', text)).lines).toContain('_:1 :w "-INF"^^xsd:double');
  });

  it('is found however late the first link comes', async () => {
    const nodes = Array.from({ length: 3000 }, (_, id) => ({ id, text: 'x'.repeat(100) }));
    const { lines } = await read('g.json', JSON.stringify({ nodes, links: [{ source: 0, target: 2999 }] }));
    expect([lines[0], lines.length]).toEqual([':0 :edge :2999 ~_:1', 3001]);
  });

  it('is a document if --key names a member of the whole', async () => {
    const text = JSON.stringify({ name: 'x', nodes: [{ id: 'a' }], edges: [{ from: 'a', to: 'a' }] });
    expect((await read('g.json', text, { key: 'name', type: 'Flow' })).lines).toContain(':flowx rdf:type :Flow');
  });

  it('says which members it leaves out, and is a document with --format', async () => {
    const text = JSON.stringify({ meta: { a: 1 }, nodes: [{ id: 'a' }], links: [{ source: 'a', target: 'a' }] });
    expect((await read('g.json', text)).warnings).toEqual([expect.stringContaining('"meta" is left out')]);
    expect((await read('g.json', text, { format: 'json' })).lines).toContainEqual(
      expect.stringContaining(':source "a"'),
    );
  });

  it.each([
    '{"nodes":[{"id":"a"}]}',
    '{"nodes":[{"id":"a"}],"links":[{"href":"x"}]}',
    '{"type":"node","id":"a","lat":1}',
  ])('is not seen in the document %s', async (text) =>
    expect((await read('g.json', text)).lines).toContainEqual(expect.stringMatching(/^_:\d :id "a"/)),
  );
});

it.each([
  ["KGX's JSON", 'g.json', { nodes: [{ id: 'A:1', category: ['biolink:Gene'] }], edges: [{ subject: 'A:1' }] }],
  ["KGX's JSON", 'edges.jsonl', { subject: 'A:1', predicate: 'biolink:causes', object: 'A:2' }],
  ["Cytoscape's JSON", 'g.cyjs', { data: { name: 'g' }, elements: { nodes: [{ data: { id: 'a' } }], edges: [] } }],
  ["Cytoscape's JSON", 'g.json', [{ data: { id: 'a' } }, { data: { id: 'e', source: 'a', target: 'a' } }]],
  ['a list of edges', 'g.json', { graph: { nodes: { a: {} }, edges: [{ source: 'a', target: 'a' }] } }],
])('warns that %s in %s is read as documents, unless --format asks for that', async (title, name, value) => {
  const text = JSON.stringify(value);
  expect((await read(name, text)).warnings).toEqual([expect.stringContaining(`This looks like ${title}`)]);
  expect((await read(name, text, { format: 'json' })).warnings).toEqual([]);
});

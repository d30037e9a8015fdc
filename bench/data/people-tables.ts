import { strToU8, zipSync } from 'fflate';
import type { Person } from './people.js';

const HEADINGS = ['id', 'name', 'age', 'born', 'city'];
/** The number that a workbook stores for 1 January 1970. */
const UNIX_EPOCH = 25_569;

/** The people as tables and as property graphs: the title of each format, a file name and the file's content. */
export function tableFiles(
  graph: readonly Person[],
): [title: string, name: string, content: () => string | Uint8Array][] {
  const idOf = (name: string): string => name.replace('ex:', '');
  const nodes = graph.map(({ '@id': id, name, age, born, address }) => ({ id: idOf(id), name, age, born, ...address }));
  const links = graph.flatMap(({ '@id': id, knows }) =>
    knows.map((other, index) => ({ source: idOf(id), target: idOf(other), since: 2000 + index })),
  );
  const lines = (header: string, rows: readonly string[]): string => `${header}\n${rows.join('\n')}\n`;
  const nodeTable = (delimiter: string): string =>
    lines(
      HEADINGS.join(delimiter),
      nodes.map((node) => Object.values(node).join(delimiter)),
    );
  const edgeTable = (
    header: string,
    row: (source: string, target: string, since: number, id: number) => string,
  ): string =>
    lines(
      header,
      links.map(({ source, target, since }, id) => row(source, target, since, id)),
    );
  const data = (properties: object): string =>
    Object.entries(properties)
      .map(([key, value]) => `<data key="${key}">${value}</data>`)
      .join('');
  return [
    ['CSV', 'Person.csv', () => nodeTable(',')],
    ['TSV', 'Person.tsv', () => nodeTable('\t')],
    ['xlsx', 'Person.xlsx', () => workbookOf(nodes)],
    [
      'KGX edges',
      'kgx.tsv',
      () =>
        edgeTable(
          'subject\tpredicate\tobject\tsince',
          (from, to, since) => `P:${from}\tbiolink:related_to\tP:${to}\t${since}`,
        ),
    ],
    [
      'KGTK',
      'kgtk.tsv',
      () =>
        edgeTable('id\tnode1\tlabel\tnode2\tsince', (from, to, since, id) => `e${id}\t${from}\tknows\t${to}\t${since}`),
    ],
    [
      'Gremlin CSV edges',
      'gremlin.csv',
      () => edgeTable('~id,~from,~to,~label,since:Int', (from, to, since, id) => `${id},${from},${to},knows,${since}`),
    ],
    [
      'GraphML',
      'a.graphml',
      () =>
        lines('<graphml><key id="age" attr.type="int"/><key id="since" attr.type="int"/><graph>', [
          ...nodes.map(({ id, ...properties }) => `<node id="${id}" labels=":Person">${data(properties)}</node>`),
          ...links.map(
            ({ source, target, since }) => `<edge source="${source}" target="${target}">${data({ since })}</edge>`,
          ),
          '</graph></graphml>',
        ]),
    ],
    [
      "APOC's JSON",
      'apoc.json',
      () =>
        [
          ...nodes.map(({ id, ...properties }) => ({ type: 'node', id, labels: ['Person'], properties })),
          ...links.map(({ source, target, since }, id) => ({
            type: 'relationship',
            id,
            label: 'knows',
            start: { id: source },
            end: { id: target },
            properties: { since },
          })),
        ]
          .map((record) => JSON.stringify(record))
          .join('\n'),
    ],
    ['node-link JSON', 'node-link.json', () => JSON.stringify({ directed: true, nodes, links })],
  ];
}

function workbookOf(
  nodes: readonly { id: string; name: string; age: number; born: string; city: string }[],
): Uint8Array {
  const strings = new Map<string, number>();
  const text = (value: string): string => {
    if (!strings.has(value)) strings.set(value, strings.size);
    return `<c t="s"><v>${strings.get(value)}</v></c>`;
  };
  const date = (day: string): string => `<c s="1"><v>${Date.parse(day) / 86_400_000 + UNIX_EPOCH}</v></c>`;
  const rows = [
    HEADINGS.map(text).join(''),
    ...nodes.map(
      ({ id, name, age, born, city }) => `${text(id)}${text(name)}<c><v>${age}</v></c>${date(born)}${text(city)}`,
    ),
  ];
  const relationships = (...types: string[]): string =>
    `<Relationships>${types.map((type) => `<Relationship Id="${type}" Type="/${type}" Target="/xl/${type}.xml"/>`).join('')}</Relationships>`;
  const parts = {
    '_rels/.rels': relationships('officeDocument'),
    'xl/officeDocument.xml': '<workbook><sheets><sheet name="Person" r:id="worksheet"/></sheets></workbook>',
    'xl/_rels/officeDocument.xml.rels': relationships('worksheet', 'styles', 'sharedStrings'),
    'xl/styles.xml': '<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${[...strings.keys()].map((value) => `<si><t>${value}</t></si>`).join('')}</sst>`,
    'xl/worksheet.xml': `<worksheet><sheetData><row>${rows.join('</row><row>')}</row></sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), { level: 1 });
}

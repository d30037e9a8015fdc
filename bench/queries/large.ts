import { formPost, graphqlPost, type Post } from '../measure/http.js';

const PREFIX = 'PREFIX : <http://example.org/> ';
const MILLION = 1_000_000;

function many(count: number, make: (index: number) => string, separator = ' '): string {
  return Array.from({ length: count }, (_, index) => make(index)).join(separator);
}

function query(url: string, text: string): Post {
  return { url: `${url}/sparql`, type: 'application/sparql-query', body: PREFIX + text };
}

function update(url: string, text: string): Post {
  return { url: `${url}/sparql`, type: 'application/sparql-update', body: PREFIX + text };
}

function triples(count: number, name: string): string {
  return many(count, (index) => `:${name}${index} :p${index % 20} "text ${index} of ${name}" .`, '\n');
}

/** Rows of `width` digits, of which there are `10 ** width`. */
function digits(width: number): string {
  return many(width, (place) => `VALUES ?d${place} { 0 1 2 3 4 5 6 7 8 9 }`);
}

/** Binds `?text` to `2 ** doublings` copies of the seed. */
function longText(seed: string, doublings: number): string {
  const steps = many(doublings, (step) => `BIND(CONCAT(?t${step}, ?t${step}) AS ?t${step + 1})`);
  return `BIND("${seed}" AS ?t0) ${steps} BIND(?t${doublings} AS ?text)`;
}

function multipart(url: string, turtle: string): Post {
  const head = 'Content-Disposition: form-data; name="file"; filename="a.ttl"\r\nContent-Type: text/turtle';
  const body = `--edge\r\n${head}\r\n\r\n${turtle}\r\n--edge--\r\n`;
  return { url: `${url}/store?graph=urn:form`, type: 'multipart/form-data; boundary=edge', body };
}

/** What the store holds at first. */
export const PEOPLE = `${PREFIX} INSERT DATA { ${many(2000, (at) => `:person${at} :name "n${at}" ; :knows :person${at + 1} .`)} }`;

/** Requests that are within the default limits, but near one of them. Those that delete follow those that insert. */
export const LARGE_REQUESTS: Readonly<Record<string, (url: string) => Post>> = {
  'VALUES of 400,000 rows': (url) =>
    query(url, `SELECT (COUNT(*) AS ?n) { VALUES (?s ?n0) { ${many(400_000, (row) => `(:s${row} ${row})`)} } }`),
  'IN with 10,000 members': (url) =>
    query(url, `SELECT * { ?s :name ?o FILTER(?s IN (${many(10_000, (member) => `:s${member}`, ',')})) }`),
  'a chain of 1,000 patterns': (url) => query(url, `ASK { ${many(1000, (at) => `?v${at} :knows ?v${at + 1} .`)} }`),
  '500 patterns, each filtered': (url) =>
    query(url, `SELECT * { ${many(500, (at) => `?s :p${at} ?v${at} FILTER(?v${at} > ${at})`)} }`),
  '480 OPTIONALs': (url) =>
    query(url, `SELECT * { :person1 :knows ?s ${many(480, (at) => `OPTIONAL { ?s :p${at} ?v${at} }`)} }`),
  'a UNION of 1,000': (url) => query(url, `SELECT * { ${many(1000, (at) => `{ ?s :p${at} ?v${at} }`, ' UNION ')} }`),
  '4 million comments': (url) => query(url, `ASK {} ${'#\n'.repeat(4 * MILLION)}`),
  'a string of 4 million escapes': (url) => query(url, `ASK { ?s ?p "${'\\n'.repeat(4 * MILLION)}" }`),
  'a form of 20 MB': (url) => formPost(`${url}/sparql`, { query: `ASK {} #${'/ '.repeat(4 * MILLION)}` }),
  'REPLACE in a long string': (url) =>
    query(url, `SELECT (STRLEN(REPLACE(?text, "(a|b)+c", "$1")) AS ?n) { ${longText('ababc', 14)} }`),
  '200 calls on a long string': (url) =>
    query(url, `SELECT (${many(100, () => 'STRLEN(UCASE(?text))', '+')} AS ?n) { ${longText('äb', 20)} }`),
  'sorting 4 million numbers': (url) =>
    query(
      url,
      `SELECT ?n { ${digits(6)} VALUES ?e { 1 2 3 4 } BIND(${many(6, (at) => `?d${at} * ${7 ** (8 + at)}`, '+')} + ?e AS ?n) }
       ORDER BY DESC(?n) OFFSET 3999999`,
    ),
  'sorting a million strings': (url) =>
    query(url, `SELECT ?u { ${digits(6)} BIND(STR(RAND()) AS ?u) } ORDER BY ?u OFFSET 999999`),
  'DISTINCT over 3 million rows': (url) =>
    query(url, `SELECT (COUNT(*) AS ?n) { SELECT DISTINCT * { ${digits(6)} VALUES ?e { 1 2 3 } } }`),
  'a million rows, streamed': (url) => query(url, `SELECT * { ${digits(6)} }`),
  'a million rows in GraphQL': (url) => graphqlPost(url, `{ kgsql(query: "SELECT * { ${digits(6)} }") { rows } }`),
  '1,500 GraphQL fields': (url) =>
    graphqlPost(url, `{ ${many(1500, (at) => `n${at}: node(id: ":person${at}") { id label }`)} }`),
  '700 GraphQL fields to merge': (url) => graphqlPost(url, `{ node(id: ":person1") { ${'id '.repeat(700)} } }`),
  'a JSON body of 30 MB': (url) => {
    const extensions = { unread: Array.from({ length: 45_000 }, (_, at) => ({ [`k${at % 9}`]: 'x'.repeat(650) })) };
    return { ...graphqlPost(url, ''), body: JSON.stringify({ query: '{ __typename }', extensions }) };
  },
  'addStatements with 10,000': (url) =>
    graphqlPost(url, 'mutation($all: [StatementInput!]!) { addStatements(statements: $all) { __typename } }', {
      all: Array.from({ length: 10_000 }, (_, at) => ({ subject: `:added${at}`, predicate: ':p', value: `v ${at}` })),
    }),
  'INSERT DATA of 8 MB': (url) => update(url, `INSERT DATA { ${triples(180_000, 'data')} }`),
  'DELETE DATA of 8 MB': (url) => update(url, `DELETE DATA { ${triples(180_000, 'data')} }`),
  '2,000 operations': (url) =>
    update(
      url,
      many(2000, (at) => `INSERT DATA { :step${at} :p ${at} }`, ';'),
    ),
  'INSERT WHERE of a million': (url) =>
    update(
      url,
      `INSERT { GRAPH :made { ?s :p ?d0 } } WHERE { ${digits(6)} BIND(IRI(CONCAT("urn:", ${many(6, (at) => `STR(?d${at})`, ',')})) AS ?s) }`,
    ),
  'DROP of a million': (url) => update(url, 'DROP GRAPH :made'),
  'Turtle of 20 MB': (url) => ({
    url: `${url}/store?graph=urn:body`,
    type: 'text/turtle',
    body: PREFIX + triples(450_000, 'body'),
  }),
  'an uploaded file of 20 MB': (url) => multipart(url, PREFIX + triples(450_000, 'form')),
};

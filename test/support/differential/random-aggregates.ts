import fc from 'fast-check';
import type { Quad } from './random-data.js';
import { either, type Text, text } from './text.js';

/**
 * A graph in which counting without rows pays: `:many` and `:number` are on most nodes and `:few` on a few, and the
 * objects repeat. Some statements are stated twice, and some are in a named graph.
 */
export function skewedData(seed: number, size: number): Quad[] {
  const node = (count: number) => fc.nat(count - 1).map((index) => `:n${index}`);
  const nodes = Math.ceil(size / 6);
  const amount = fc.constantFrom('1', '2', '-3', '0.5', '2.25', '99999999999999');
  const triple = fc.oneof(
    { weight: 12, arbitrary: fc.tuple(node(nodes), fc.constant(':many'), node(12)) },
    { weight: 8, arbitrary: fc.tuple(node(nodes), fc.constant(':number'), fc.nat(9).map(String)) },
    { weight: 3, arbitrary: fc.tuple(node(nodes), fc.constant(':amount'), amount) },
    {
      weight: 2,
      arbitrary: fc.tuple(node(nodes), fc.constant(':value'), fc.constantFrom('"a"', '"b"@en', '3', ':n1')),
    },
    { weight: 1, arbitrary: fc.tuple(node(20), fc.constant(':few'), node(30)) },
  );
  const quad = fc.tuple(triple, fc.constantFrom([], [], [], [], [':g'])).map((parts) => parts.flat());
  return fc.sample(fc.noBias(quad), { seed, numRuns: size });
}

/** SPARQL also sees a reifier for each statement of a repeated triple, which the peer is not given. */
const anyTriple = '?a ?p ?v FILTER(?p != rdf:reifies)';
const large = either('?a :many ?b', '?a :many ?b', '?a :number ?n', '?a :amount ?n', '?a :value ?v', anyTriple);
const small = either('?a :few ?c', '?a :few ?c', '?b :few ?c', '?a :few ?c . ?c :many ?d', '?a :few ?b', '?c :few ?a');
const any = either(small, small, '?a :number ?m', '?a :many ?d', '?a :many :n1', '?a :amount ?n', '?a :many ?a');
const condition = either(
  '?a != ?b',
  '?a = :n1',
  '?v != :n1',
  'isLiteral(?v)',
  '!isIRI(?v)',
  '!isBlank(?a)',
  'BOUND(?c)',
  'BOUND(?n) && ?n > 1',
  'BOUND(?n) && BOUND(?m) && ?n <= ?m',
);
const oneSided = (right: Text): Text =>
  text`${either('OPTIONAL', 'MINUS', 'FILTER EXISTS', 'FILTER NOT EXISTS')} { ${right} }`;
const clause = either(
  text`${any} .`,
  oneSided(any),
  text`{ ${any} } UNION { ${any} }`,
  text`OPTIONAL { ${any} FILTER(?a != :n2) }`,
  text`{ SELECT ${either('', 'DISTINCT')} ?a { ${any} } }`,
  text`GRAPH ${either(':g', '?g')} { ${any} }`,
  text`FILTER(${condition})`,
);
const where = either(
  text`${large} . ${oneSided(small)}`,
  text`${large} . ${clause}`,
  text`${large} . ${clause} ${clause}`,
  text`${large} ${either('', text`FILTER(${condition})`)}`,
);
const number = either('COALESCE(?n, 0)', 'ABS(COALESCE(?n, ?m, 1)) * 2');
const aggregate = either(
  'COUNT(*)',
  text`COUNT(${either('', '', 'DISTINCT')} ${either('?a', '?b', '?c', '?n')})`,
  text`${either('SUM', 'SUM', 'MIN', 'MAX')}(${either('', '', 'DISTINCT')} ${number})`,
  text`${either('MIN', 'MAX')}(?a)`,
  text`FLOOR(AVG(${number}) / 7)`,
);

/** Queries that aggregate, and leave most of their variables unread. They are valid in both dialects. */
export const randomAggregate: Text = fc
  .tuple(
    either('', '', '?b', '?b', '?n', '?c', '?a'),
    either('(COUNT(*) AS ?x)', text`(${aggregate} AS ?x)`, text`(${aggregate} AS ?x) (${aggregate} AS ?y)`),
    either('', '', '', 'FROM :g'),
    where,
  )
  .map(
    ([key, results, dataset, body]) => `SELECT ${key} ${results} ${dataset} { ${body} } ${key && `GROUP BY ${key}`}`,
  );

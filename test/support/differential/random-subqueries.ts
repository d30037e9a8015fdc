import type { Quad } from './random-data.js';
import { either, type Text, text } from './text.js';

/**
 * A shop: items of a few kinds, with tags, and offers by sellers at whole prices. Some triples are stated twice or in a
 * named graph. One kind is rare, so that a join can start from few items.
 */
export function shop(items: number): Quad[] {
  const quads: Quad[] = [];
  for (let item = 0; item < items; item++) {
    quads.push(
      [`:i${item}`, ':kind', item % 97 === 3 ? ':rare' : `:k${item % 3}`],
      [`:i${item}`, ':stock', `${item % 50}`],
    );
    for (let tag = 0; tag < item % 5; tag++) quads.push([`:i${item}`, ':tag', `:t${(item * 7 + tag) % (items >> 2)}`]);
    for (let place = 0; place < item % 7; place++) {
      const offer = `:o${item}_${place}`;
      quads.push([offer, ':item', `:i${item}`], [offer, ':seller', `:s${(item + place * place) % 20}`]);
      quads.push([offer, place % 3 === 2 ? ':bid' : ':price', `${(item * 13 + place * 5) % 90}`]);
      if ((item + place) % 40 === 0) quads.push([offer, ':item', `:i${item}`], [offer, ':price', '1', ':g']);
    }
  }
  for (let seller = 0; seller < 20; seller++) quads.push([`:s${seller}`, ':since', `${seller % 8}`]);
  return quads;
}

/** Queries that say the same patterns twice, with the same variables or with others. */
const repeating: Text = either(
  ...[':k1', ':rare'].flatMap((kind) => {
    const offers = (item: string, offer: string, price: string): string =>
      `${item} :kind ${kind} . ${offer} :item ${item} . ${offer} :price ${price} .`;
    const amounts = `?i :kind ${kind} . ?o :item ?i { ?o :price ?p } UNION { ?o :bid ?p }`;
    const more = either('', '?i :tag ?t', '?o :seller ?s', '?o :seller ?s . ?s :since 3', '?i :tag ?t . ?o :seller ?s');
    return [
      text`SELECT * { ${offers('?i', '?o', '?p')} ${more}
        { SELECT ?i (${either('MAX', 'SUM')}(?q) AS ?m) { ${offers('?i', '?u', '?q')} } GROUP BY ?i }
        FILTER(?p ${either('=', '<')} ?m) }`,
      text`SELECT * { { SELECT (SUM(?q) AS ?all) (COUNT(?u) AS ?n) { ${offers('?j', '?u', '?q')} } }
        { SELECT ?t (${either('SUM(?p)', 'COUNT(?o)', 'COUNT(DISTINCT *)', 'MAX(?p)')} AS ?x)
          { ${offers('?i', '?o', '?p')} ?i :tag ?t } GROUP BY ?t } }`,
      text`SELECT ?s (COUNT(*) AS ?n) { { SELECT (MAX(?p) AS ?top) (MIN(?o) AS ?first) { ${amounts} } }
        ${amounts} ?o :seller ?s FILTER(?p * 2 > ?top) } GROUP BY ?s`,
    ];
  }),
);

/** Rows that bind ?i: few or many, once or repeated, and in one batch or in several. */
const someItems = either(
  '?i :kind :rare',
  'VALUES ?i { :i5 :i6 :i6 :nothing }',
  'VALUES ?i { :i5 UNDEF }',
  '?i :kind :k1',
  '?i :tag :t9 . ?x :item ?i',
  '{ ?i :kind :rare } UNION { ?i :tag :t9 } UNION { ?i :kind :rare }',
  '{ ?i :kind :rare } UNION { ?i :kind :k0 } UNION { ?i :tag :t9 }',
);
const perItem = either(
  text`{ SELECT ?i (${either('COUNT(*)', 'SUM(?p)', 'MIN(?p)')} AS ?n) { ?o :item ?i ; :price ?p } GROUP BY ?i
    ${either('', 'HAVING(COUNT(*) > 1)', 'HAVING(?i != :i6)')} }`,
  '{ SELECT ?i ?s (COUNT(?p) AS ?n) { ?o :item ?i ; :seller ?s OPTIONAL { ?o :bid ?p } } GROUP BY ?i ?s }',
  '{ SELECT ?i (MAX(?c) AS ?n) { SELECT ?i ?s (COUNT(*) AS ?c) { ?o :item ?i ; :seller ?s } GROUP BY ?i ?s } GROUP BY ?i }',
  '{ SELECT ?i (COUNT(*) AS ?n) { ?o :item ?i } GROUP BY ?i ORDER BY DESC(?n) ?i LIMIT 30 }',
);
const restricted: Text = either(
  text`SELECT * { ${someItems} ${perItem} }`,
  text`SELECT * { ${someItems} OPTIONAL ${perItem} }`,
  text`SELECT * { ${someItems} OPTIONAL ${perItem} }`,
  text`SELECT * { ${perItem} FILTER(${either('?i = :i6', '?i IN (:i5, :i13)', '?i != :i5 && ?n > 3')}) }`,
);

const equated: Text = either(
  ...[
    [':i4 :tag ?a', '?j :tag ?b', '?a = ?b'],
    [':i4 :tag ?a', '?j :tag ?b ; :kind ?k', 'sameTerm(?b, ?a)'],
    ['?i :kind :rare ; :stock ?a', '?o :bid ?b ; :seller ?s', '?a = ?b'],
    ['?s :since ?a', '{ ?o :bid ?b } UNION { ?o :stock ?b }', '?a * 10.0 = ?b'],
    ['?s :since ?a', '{ SELECT ?j (COUNT(*) AS ?b) { ?j :tag ?t } GROUP BY ?j }', '?b = ?a'],
  ].map(([left, right, equality]) =>
    either(
      `SELECT * { ${left} . ${right} FILTER(${equality}) }`,
      `SELECT * { ${left} OPTIONAL { ${right} FILTER(${equality}) } }`,
      `SELECT * { ${left} FILTER NOT EXISTS { ${right} FILTER(${equality}) } }`,
    ),
  ),
);

/** Queries over the shop, by the mechanism that they are for. */
export const RANDOM_SUBQUERIES = { repeating, restricted, equated };

// BSBM's Business Intelligence queries as one would write them in Cypher for the store's layout. Each starts from its
// most selective constant, reads values from a statement's own properties, and computes a shared subquery once.

import { STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import { back, given, has, indexed, out } from '../queries/cypher.js';
import type { Cypher } from '../queries/query.js';
import { VOCABULARY } from './bsbm.js';
import type { Task } from './task.js';

const TYPE = `${STANDARD_PREFIXES.rdf}type`;
const REVIEWER = 'http://purl.org/stuff/rev#reviewer';
const DATE = 'http://purl.org/dc/elements/1.1/date';
const [PRODUCER, COUNTRY, REVIEW_FOR, FEATURE, PRODUCT, PRICE, VENDOR] = [
  ...['producer', 'country', 'reviewFor', 'productFeature', 'product', 'price', 'vendor'],
].map((name) => VOCABULARY + name);
const RATINGS = [1, 2, 3, 4].map((number) => `'${VOCABULARY}rating${number}'`);

const PRODUCTS_OF_TYPE = `MATCH ${given('type')}${back(TYPE)}(product)`;
/** A price has a datatype of BSBM's own, so its statement has no `number`. */
const AMOUNT = `toFloat(split(price.object, '"')[1])`;

/** The parameters take the query's distinct constants, in the order in which it names them. */
const QUERIES: Readonly<Record<string, { readonly parameters: readonly string[]; readonly text: string }>> = {
  'bi-1': {
    parameters: ['made', 'reviewed'],
    text: `MATCH ${given('made')}${back(COUNTRY)}()${back(PRODUCER)}(product)
      WITH product, COUNT {
        MATCH (product)${back(REVIEW_FOR)}()${out(REVIEWER)}()${has(COUNTRY, 'country')} WHERE country.object = $reviewed
      } AS reviews WHERE reviews > 0
      MATCH (product)${has(TYPE, 'typed')}
      WITH typed.object AS productType, sum(reviews) AS reviewCount
      WHERE EXISTS { ${isA('productType', 'ProductType')} }
      RETURN productType, reviewCount ORDER BY reviewCount DESC, productType LIMIT 10`,
  },
  'bi-2': {
    parameters: ['product'],
    text: `MATCH ${given('product')}${has(FEATURE, 'own')}
      CALL (own) { ${indexed('other', FEATURE, '= own.object')} RETURN other.subject AS otherProduct }
      WITH otherProduct, count(*) AS sameFeatures
      WHERE otherProduct <> $product AND EXISTS { ${isA('otherProduct', 'Product')} }
      RETURN otherProduct, sameFeatures ORDER BY sameFeatures DESC, otherProduct LIMIT 10`,
  },
  'bi-3': {
    parameters: ['start', 'end', 'before'],
    text: `${indexed('dated', DATE, '>= $before')} AND dated.object < $end
      MATCH (dated)-[:SUBJECT]->()${has(REVIEW_FOR, 'about')}
      WITH about.object AS product, count(*) AS reviews, count(CASE WHEN dated.object >= $start THEN 1 END) AS recent
      WHERE 0 < recent < reviews
      RETURN product, toFloat(recent) / (reviews - recent) AS ratio ORDER BY ratio DESC, product LIMIT 10`,
  },
  'bi-4': {
    parameters: ['type'],
    text: `${PRODUCTS_OF_TYPE}${back(PRODUCT)}()${has(PRICE, 'price')}
      WITH product, count(*) AS offers, sum(${AMOUNT}) AS amount
      WITH collect({product: product, offers: offers, amount: amount}) AS rows, sum(offers) AS countTotal, sum(amount) AS sumTotal
      UNWIND rows AS row
      WITH countTotal, sumTotal, row, row.product AS product
      MATCH (product)${has(FEATURE, 'featured')}
      WITH countTotal, sumTotal, featured.object AS feature, sum(row.offers) AS countF, sum(row.amount) AS sumF
      RETURN feature, (sumF * (countTotal - countF)) / (countF * (sumTotal - sumF)) AS priceRatio
      ORDER BY priceRatio DESC, feature LIMIT 100`,
  },
  'bi-5': {
    parameters: ['type'],
    text: `${PRODUCTS_OF_TYPE}${back(REVIEW_FOR)}()${out(REVIEWER)}()${has(COUNTRY, 'living')}
      WITH living.object AS country, product, count(*) AS reviews
      WITH country, max(reviews) AS nrOfReviews, collect({product: product, reviews: reviews}) AS rows
      UNWIND [row IN rows WHERE row.reviews = nrOfReviews | row.product] AS best
      MATCH (best)${back(PRODUCT)}()${has(PRICE, 'price')}
      RETURN country, best.key AS product, nrOfReviews, avg(${AMOUNT}) AS avgPrice ORDER BY nrOfReviews DESC, country, product`,
  },
  'bi-6': {
    parameters: ['producer'],
    text: `MATCH ${given('producer')}${back(PRODUCER)}()${back(REVIEW_FOR)}(review)${has(REVIEWER, 'by')}
      MATCH (review)<-[:SUBJECT]-(rating) WHERE rating.predicate IN [${RATINGS}]
      WITH by.object AS reviewer, sum(rating.number) AS total, count(*) AS scores
      WITH collect({reviewer: reviewer, mean: total / scores}) AS rows, sum(total) AS total, sum(scores) AS scores
      UNWIND [row IN rows WHERE row.mean > 1.5 * total / scores] AS row
      RETURN row.reviewer AS reviewer, row.mean AS reviewerAvgScore`,
  },
  'bi-7': {
    parameters: ['type', 'country'],
    text: `${PRODUCTS_OF_TYPE}${back(PRODUCT)}()
      WITH product, count(*) AS offers ORDER BY offers DESC, product.key LIMIT 1000
      WHERE NOT EXISTS {
        MATCH (product)${back(PRODUCT)}()${has(VENDOR, 'sold')}
        ${indexed('based', COUNTRY, '= $country')} AND based.subject = sold.object
      }
      RETURN product.key AS product`,
  },
  'bi-8': {
    parameters: ['type'],
    text: `${PRODUCTS_OF_TYPE}${back(PRODUCT)}(offer)${has(VENDOR, 'sold')}
      OPTIONAL MATCH (offer)${has(PRICE, 'price')}
      WITH product, sold.object AS vendor, ${AMOUNT} AS amount
      WITH product, avg(amount) AS mean, collect({vendor: vendor, amount: amount}) AS offers
      UNWIND offers AS offer
      WITH offer.vendor AS vendor, count(*) AS offerCount, count(CASE WHEN offer.amount < mean THEN 1 END) AS belowAvg
      WHERE belowAvg > 0
      RETURN vendor, toFloat(belowAvg) / offerCount AS cheapExpensiveRatio ORDER BY cheapExpensiveRatio DESC, vendor LIMIT 10`,
  },
};

/** The instances, countries and dates that the driver fills in. */
const CONSTANT = /<(http:[^>]*(?:instances\/|countries#)[^>]+)>|("[\d-]+"\^\^)<([^>]+)>/g;

/** The Cypher that asks what the task does. Its parameters are terms' keys. */
export function cypherFor({ name, text }: Task): Cypher {
  const constants = [...new Set(Array.from(text.matchAll(CONSTANT), ([, iri, date, type]) => iri ?? date + type))];
  const { parameters, text: cypher } = QUERIES[name];
  // Query 1 may name one country twice.
  const values = parameters.map((parameter, index) => [parameter, constants[index] ?? constants[0]]);
  return { text: cypher, parameters: Object.fromEntries(values) };
}

function isA(key: string, className: string): string {
  return `${indexed('instance', TYPE, `= '${VOCABULARY}${className}'`)} AND instance.subject = ${key}`;
}

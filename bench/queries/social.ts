import type { Random } from '../data/random.js';
import { CITIES, COUNTRIES, FIRST_YEAR, MAX_LIKES, type SocialGraph, TOPICS, YEARS } from '../data/social.js';
import { back, given, has, indexed, keyOf, out } from './cypher.js';
import { instancesOf, type Query, type Question, type Workload } from './query.js';

/** Constants come from past the first few of their kind, which are too large to be typical, but are still popular. */
const some =
  (kind: string, first: number, count: number) =>
  (random: Random): string =>
    `:${kind}${first + random.below(count)}`;
const aCity = some('city', 2, CITIES / 10);
const aCountry = some('country', 1, COUNTRIES - 1);
const aTopic = some('topic', 1, TOPICS / 5);
const aManager = some('person', 5, 16);
const aJob = some('Job', 1, 4);

export function socialWorkload(graph: SocialGraph): Workload {
  const aPerson = some('person', 0, graph.people);
  const queries: Query[] = [
    { name: 'look-up', isLookUp: true, ask: (random) => lookUp(aPerson(random)) },
    { name: 'friends of friends', isLookUp: true, ask: (random) => friendsOfFriends(aPerson(random)) },
    { name: 'star with a filter', ask: (random) => star(aCity(random), 30 + random.below(20)) },
    { name: 'chain', ask: (random) => chain(aTopic(random), aCountry(random)) },
    { name: 'triangle', ask: (random) => triangle(aCity(random)) },
    { name: 'GROUP BY', ask: (random) => groupBy(18 + random.below(20)) },
    { name: 'OPTIONAL', ask: (random) => optional(aCountry(random)) },
    { name: 'negation', ask: (random) => negation(aCountry(random)) },
    { name: 'closure', ask: (random) => closure(aManager(random)) },
    { name: 'top-k', ask: (random) => topTen(MAX_LIKES - random.below(MAX_LIKES / 2)) },
    { name: 'large result', ask: (random) => largeResult(55 + random.below(10)) },
    { name: 'annotated edges', ask: (random) => annotated(FIRST_YEAR + random.below(YEARS), 40 + random.below(20)) },
    { name: 'RDFS instances', ask: (random) => instances(aJob(random)) },
    { name: 'friends to depth 5', ask: (random) => depthFive(aPerson(random)) },
  ];
  return { graph, queries };
}

function lookUp(person: string): Question {
  const text = `MATCH ${given('person')}<-[:SUBJECT]-(s) RETURN s.predicate, s.object`;
  return { sparql: `SELECT ?p ?o { ${person} ?p ?o }`, cypher: { text, parameters: { person } } };
}

function friendsOfFriends(person: string): Question {
  const text = `MATCH ${given('person')}${out(':knows')}(friend) MATCH (friend)${has(':knows', 's')} RETURN DISTINCT s.object`;
  return {
    sparql: `SELECT DISTINCT ?other { ${person} :knows ?friend . ?friend :knows ?other }`,
    cypher: { text, parameters: { person } },
  };
}

function star(city: string, age: number): Question {
  const text = `MATCH ${given('city')}${back(':livesIn')}(p) MATCH (p)${has(':age', 'age')} WHERE age.number > $age
    MATCH (p)${has(':name', 'name')} MATCH (p)${has(':email', 'email')} RETURN p.key, name.object, email.object, age.object`;
  return {
    sparql: `SELECT ?p ?name ?email ?age { ?p :livesIn ${city} ; :age ?age ; :name ?name ; :email ?email FILTER(?age > ${age}) }`,
    cypher: { text, parameters: { city, age } },
  };
}

function chain(topic: string, country: string): Question {
  const text = `MATCH ${given('country')}<-[:OBJECT]-(c) WITH collect(c.subject) AS cities
    MATCH ${given('topic')}${back(':topic')}(post) MATCH (post)${out(':creator')}(author)
    MATCH (author)${out(':knows')}(friend) MATCH (friend)${has(':livesIn', 'home')} WHERE home.object IN cities
    RETURN post.key, friend.key`;
  return {
    sparql: `SELECT ?post ?friend { ?post :topic ${topic} ; :creator ?author . ?author :knows ?friend .
      ?friend :livesIn ?city . ?city :country ${country} }`,
    cypher: { text, parameters: { topic, country } },
  };
}

function triangle(city: string): Question {
  const text = `MATCH ${given('city')}${back(':livesIn')}(a) MATCH (a)${out(':knows')}(b) MATCH (b)${out(':knows')}(c)
    MATCH (c)${has(':knows', 's')} WHERE s.object = a.key RETURN count(*)`;
  return {
    sparql: `SELECT (COUNT(*) AS ?n) { ?a :livesIn ${city} ; :knows ?b . ?b :knows ?c . ?c :knows ?a }`,
    cypher: { text, parameters: { city } },
  };
}

function groupBy(age: number): Question {
  const text = `${indexed('age', ':age')} AND age.number >= $age
    MATCH (age)-[:SUBJECT]->()${has(':livesIn', 'home')} RETURN home.object, count(*), toInteger(sum(age.number))`;
  return {
    sparql: `SELECT ?city (COUNT(*) AS ?n) (SUM(?age) AS ?years) { ?p :livesIn ?city ; :age ?age FILTER(?age >= ${age}) } GROUP BY ?city`,
    cypher: { text, parameters: { age } },
  };
}

const RESIDENTS = `MATCH ${given('country')}${back(':country')}(city) MATCH (city)${back(':livesIn')}(p)`;

function optional(country: string): Question {
  const text = `${RESIDENTS} OPTIONAL MATCH (p)${has(':email', 'email')} RETURN p.key, email.object`;
  return {
    sparql: `SELECT ?p ?email { ?city :country ${country} . ?p :livesIn ?city OPTIONAL { ?p :email ?email } }`,
    cypher: { text, parameters: { country } },
  };
}

function negation(country: string): Question {
  const text = `${RESIDENTS} WHERE NOT EXISTS { (p)<-[:OBJECT]-({predicate: '${keyOf(':creator')}'}) } RETURN p.key`;
  return {
    sparql: `SELECT ?p { ?city :country ${country} . ?p :livesIn ?city FILTER NOT EXISTS { ?post :creator ?p } }`,
    cypher: { text, parameters: { country } },
  };
}

function closure(manager: string): Question {
  const text = `MATCH ${given('manager')} (()${back(':reportsTo')}())+ (p) RETURN DISTINCT p.key`;
  return { sparql: `SELECT ?p { ?p :reportsTo+ ${manager} }`, cypher: { text, parameters: { manager } } };
}

function topTen(likes: number): Question {
  const text = `${indexed('s', ':likes')} AND s.number < $likes RETURN s.subject, s.object ORDER BY s.number DESC, s.subject LIMIT 10`;
  return {
    sparql: `SELECT ?post ?likes { ?post :likes ?likes FILTER(?likes < ${likes}) } ORDER BY DESC(?likes) STR(?post) LIMIT 10`,
    cypher: { text, parameters: { likes } },
  };
}

function largeResult(age: number): Question {
  const text = `${indexed('age', ':age')} AND age.number > $age
    MATCH (age)-[:SUBJECT]->()${has(':knows', 's')} RETURN s.subject, s.object`;
  return {
    sparql: `SELECT ?a ?b { ?a :age ?age ; :knows ?b FILTER(?age > ${age}) }`,
    cypher: { text, parameters: { age } },
  };
}

function annotated(year: number, strength: number): Question {
  const select = (edge: string): string =>
    `SELECT ?a ?b ?strength { ?e :since ${year} ; :strength ?strength . ${edge} FILTER(?strength > ${strength}) }`;
  const text = `${indexed('since', ':since', '= $year')} MATCH (since)-[:SUBJECT]->(e {predicate: '${keyOf(':knows')}'})
    MATCH (e)${has(':strength', 's')} WHERE s.number > $strength RETURN e.subject, e.object, s.object`;
  return {
    sparql: select('?e rdf:reifies <<( ?a :knows ?b )>>'),
    classic: select('?e rdf:subject ?a ; rdf:predicate :knows ; rdf:object ?b'),
    kgsql: select('?a [?e :knows] ?b'),
    cypher: { text, parameters: { year: String(year), strength } },
  };
}

function instances(job: string): Question {
  const text = `MATCH ${given('job')} (()${back('rdfs:subClassOf')}())* (class)
    MATCH (class)<-[:OBJECT]-(s {predicate: '${keyOf('rdf:type')}'}) RETURN DISTINCT s.subject`;
  return { ...instancesOf(job), cypher: { text, parameters: { job } } };
}

function depthFive(person: string): Question {
  const step = `MATCH (person)${out(':knows')}(friend) WITH DISTINCT friend AS person`;
  const text = `MATCH ${given('person')} ${Array(5).fill(step).join(' ')} RETURN person.key`;
  return {
    sparql: `SELECT DISTINCT ?p { ${person} :knows/:knows/:knows/:knows/:knows ?p }`,
    cypher: { text, parameters: { person } },
  };
}

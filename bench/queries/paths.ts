import { append } from '../../core/runtime/collections.js';
import type { Random } from '../data/random.js';
import type { SocialGraph } from '../data/social.js';
import type { Query, Question } from './query.js';

/** A quarter of the friendships have a strength, from 0 to 99. */
const MIN_STRENGTH = 10;
const MIN_AGE = 30;
/** Without a bound, Neo4j is too slow at a search with no end given to be measured often. */
const MAX_DISTANCE = 8;

const STRONG = `?e :strength ?strength FILTER(?strength >= ${MIN_STRENGTH})`;
const STRONG_LINK = `[r:KNOWS WHERE r.strength >= ${MIN_STRENGTH}]`;
const START = '(a:Person {key: $start})';
const END = '(b:Person {key: $end})';

/** Searches with a condition on each step. Paths of equal length may differ, so the answers are their measures. */
export function pathQueries(graph: SocialGraph): Query[] {
  const { starts, ends } = linkedPeople(graph);
  const between = (name: string, mode: string, step: string, cypher: string, measure = 'length'): Query => ({
    name,
    ask(random: Random): Question {
      const start = random.pick(starts);
      let end = random.pick(ends);
      while (end === start) end = random.pick(ends);
      const search = `${mode} PATH ?p FROM ${start} TO ${end} VIA ?a ?e ?b ${step}`;
      return question(`SELECT (${measure}(?p) AS ?answer) { ${search} }`, cypher, { start, end });
    },
  });

  return [
    between(
      'between two, by strong links',
      'SHORTEST',
      `{ ?a [?e :knows] ?b . ${STRONG} }`,
      `MATCH p = SHORTEST 1 ${START}-${STRONG_LINK}->+${END} RETURN length(p)`,
    ),
    between(
      'the same, either way round',
      'SHORTEST',
      `{ { ?a [?e :knows] ?b } UNION { ?b [?e :knows] ?a } ${STRONG} }`,
      `MATCH p = SHORTEST 1 ${START}-${STRONG_LINK}-+${END} RETURN length(p)`,
    ),
    between(
      'between two, through older people',
      'SHORTEST',
      `{ ?a [?e :knows] ?b . ?b :age ?age FILTER(?age >= ${MIN_AGE}) }`,
      `MATCH p = SHORTEST 1 ${START} (()-[:KNOWS]->(next WHERE next.age >= ${MIN_AGE}))+ ${END} RETURN length(p)`,
    ),
    between(
      'all shortest, with their total strength',
      'ALL SHORTEST',
      `{ ?a [?e :knows] ?b . ${STRONG} } COST ?strength`,
      `MATCH p = ALL SHORTEST ${START}-${STRONG_LINK}->+${END} RETURN reduce(sum = 0, each IN r | sum + each.strength)`,
      'cost',
    ),
    {
      name: `from one to all within ${MAX_DISTANCE} steps`,
      ask(random: Random): Question {
        const start = random.pick(starts);
        const search = `SHORTEST PATH ?p FROM ${start} TO ?end VIA ?a ?e ?b { ?a [?e :knows] ?b . ${STRONG} }`;
        return question(
          `SELECT ?distance (COUNT(*) AS ?people) { ${search} MAX ${MAX_DISTANCE} } GROUP BY (length(?p) AS ?distance)`,
          `MATCH p = SHORTEST 1 ${START}-${STRONG_LINK}->{1,${MAX_DISTANCE}}(b) RETURN length(p), count(*)`,
          { start },
        );
      },
    },
  ];
}

/** SPARQL cannot ask these questions. */
function question(kgsql: string, text: string, parameters: Record<string, string>): Question {
  return { sparql: '', kgsql, cypher: { text, parameters } };
}

/**
 * The people from whom strong links lead to the most popular one, and the older people to whom they lead from there. So
 * each start has a path to each end, where most pairs drawn at random would have none, and take no search.
 */
function linkedPeople(graph: SocialGraph): { starts: string[]; ends: string[] } {
  const [outgoing, incoming] = [new Map<string, string[]>(), new Map<string, string[]>()];
  const older = new Set<string>();
  for (const [subject, predicate, object, annotations = []] of graph.facts()) {
    if (predicate === ':age' && Number(object) >= MIN_AGE) older.add(subject);
    if (!annotations.some(([name, value]) => name === ':strength' && Number(value) >= MIN_STRENGTH)) continue;
    append(outgoing, subject, object);
    append(incoming, object, subject);
  }
  const hub = [...incoming].reduce((best, each) => (each[1].length > best[1].length ? each : best))[0];
  const reach = (links: ReadonlyMap<string, readonly string[]>, from: string): string[] => {
    const reached = new Set([from]);
    for (const person of reached) for (const next of links.get(person) ?? []) reached.add(next);
    return [...reached];
  };
  const starts = reach(incoming, hub);
  return { starts, ends: reach(outgoing, hub).filter((person) => older.has(person)) };
}

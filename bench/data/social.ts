import { type Fact, type Graph, graphKey, type Property } from './graph.js';
import { Random } from './random.js';

export const CITIES = 200;
export const COUNTRIES = 20;
export const TOPICS = 100;
export const FIRST_YEAR = 2000;
export const YEARS = 25;
export const MAX_LIKES = 100_000;
/** Jobs form a tree of classes under :Person, and people a tree under their managers, both of this fan-out. */
const FAN_OUT = 4;
export const JOBS = 85;
const STATEMENTS_PER_PERSON = 22;
const MAX_FRIENDS = 400;
const NEIGHBOURHOOD = 30;
const GIVEN_NAMES = ['Ada', 'Bo', 'Chen', 'Dara', 'Emil', 'Fatima', 'Gus', 'Hana', 'Ivo', 'Jun', 'Kofi', 'Lena'];

export interface SocialGraph extends Graph {
  readonly people: number;
}

/** People, their friendships (a quarter of them annotated) and their posts. Low numbers are the popular ones. */
export function socialGraph(size: number): SocialGraph {
  const people = Math.floor(size / STATEMENTS_PER_PERSON);
  return {
    title: `the social graph of ${size.toLocaleString('en')} statements`,
    key: graphKey(`social-${size}`),
    people,
    *facts(): Iterable<Fact> {
      let statements = 0;
      for (const fact of endlessFacts(people, new Random(1))) {
        if (statements >= size) return;
        statements += 1 + (fact[3]?.length ?? 0);
        yield fact;
      }
    },
  };
}

function* endlessFacts(people: number, random: Random): Iterable<Fact> {
  yield [':Job0', 'rdfs:subClassOf', ':Person'];
  for (let job = 1; job < JOBS; job++) yield [`:Job${job}`, 'rdfs:subClassOf', `:Job${parentOf(job)}`];
  for (let city = 0; city < CITIES; city++) yield [`:city${city}`, ':country', `:country${city % COUNTRIES}`];
  for (let person = 0; person < people; person++) {
    yield* profile(person, random);
    yield* friendships(person, people, random);
  }
  for (let post = 0; ; post++) {
    yield [`:post${post}`, ':creator', `:person${random.skewedBelow(people)}`];
    yield [`:post${post}`, ':topic', `:topic${random.skewedBelow(TOPICS)}`];
    yield [`:post${post}`, ':likes', String(random.skewedBelow(MAX_LIKES))];
  }
}

function* profile(person: number, random: Random): Iterable<Fact> {
  const subject = `:person${person}`;
  yield [subject, 'rdf:type', `:Job${random.below(JOBS)}`];
  yield [subject, ':name', `"${random.pick(GIVEN_NAMES)} ${person.toString(36)}"`];
  yield [subject, ':age', String(18 + random.below(60))];
  yield [subject, ':livesIn', `:city${random.skewedBelow(CITIES)}`];
  if (random.chance(0.6)) yield [subject, ':email', `"person${person}@example.org"`];
  if (person > 0) yield [subject, ':reportsTo', `:person${parentOf(person)}`];
}

/** Their number has a long tail. Half go to neighbours, which makes triangles, and half to the popular. */
function* friendships(person: number, people: number, random: Random): Iterable<Fact> {
  const count = Math.min(MAX_FRIENDS, Math.floor(4.5 / Math.sqrt(1 - random.fraction())));
  const neighbour = (): number => (person + people - NEIGHBOURHOOD / 2 + random.below(NEIGHBOURHOOD)) % people;
  const friends = new Set(
    Array.from({ length: count }, () => (random.chance(0.5) ? neighbour() : random.skewedBelow(people))),
  );
  friends.delete(person);
  for (const friend of friends) {
    yield [`:person${person}`, ':knows', `:person${friend}`, random.chance(0.25) ? annotations(random) : undefined];
  }
}

function annotations(random: Random): Property[] {
  return [
    [':since', String(FIRST_YEAR + random.below(YEARS))],
    [':strength', String(random.below(100))],
  ];
}

function parentOf(index: number): number {
  return Math.floor((index - 1) / FAN_OUT);
}

import type { Graph } from '../data/graph.js';
import { Random } from '../data/random.js';

/** One question, in the words that suit each system. A system with no wording of its own gets `sparql`. */
export interface Question {
  readonly sparql: string;
  /** For a store whose annotated edges are classic reifications. */
  readonly classic?: string;
  readonly kgsql?: string;
  /** For a store that does RDFS entailment itself. */
  readonly entailed?: string;
  readonly cypher?: Cypher;
}

export interface Cypher {
  readonly text: string;
  /** Written as in Turtle. A number stays a number. */
  readonly parameters: Readonly<Record<string, string | number>>;
}

export interface Query {
  readonly name: string;
  /** A look-up answers in about a millisecond, and stays out of the geometric mean. */
  readonly isLookUp?: boolean;
  /** Asks with other constants at each call. */
  ask(random: Random): Question;
}

export interface Workload {
  readonly graph: Graph;
  readonly queries: readonly Query[];
}

/** The same seed gives the same questions. */
export function questionsOf(query: Query, seed: number, count: number): Question[] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => query.ask(random));
}

/** A store without entailment follows the class hierarchy by a path. */
export function instancesOf(type: string): Question {
  return {
    sparql: `SELECT DISTINCT ?x { ?class rdfs:subClassOf* ${type} . ?x a ?class }`,
    entailed: `SELECT DISTINCT ?x { ?x a ${type} }`,
  };
}

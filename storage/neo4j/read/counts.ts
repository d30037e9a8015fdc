import type { Selector } from '../../../core/terms/statement.js';
import type { Runner } from '../connection/runner.js';
import { seek } from './seek.js';
import { keysOf, lookUp, testsFor } from './selectors.js';

/** Counting stops here: the planner only needs to know that there are many. */
export const MAX_COUNTED = 200_000;
const MAX_COMMON_OBJECTS = 500;
const SAMPLED_SUBJECTS = 16;
const MAX_DEGREE = 64;
const TYPICAL_DEGREE = 8;

/** Only a selector of a predicate alone gets real degrees and common objects. Any other gets a count and typical degrees. */
export interface Counts {
  readonly statements: number;
  readonly perSubject: number;
  readonly perObject: number;
  /** The number of statements of each of the commonest objects, by key. */
  readonly commonObjects: ReadonlyMap<string, number>;
}

type CountsRow = [statements: number, objects: number, degrees: number[], commonObjects: [string, number][]];

export async function fetchCounts(runner: Runner, selectors: readonly Selector[]): Promise<Counts[]> {
  const fields = 'statements, objects, degrees, commonObjects';
  const lookups = selectors.map((selector) => ({
    body: countingQuery(selector),
    fields,
    request: { keys: keysOf(selector) },
  }));
  return (await lookUp<CountsRow>(runner, lookups)).map(([[statements, objects, degrees, commonObjects]]) => ({
    statements,
    perSubject: degrees.reduce((sum, degree) => sum + degree, 0) / degrees.length || TYPICAL_DEGREE,
    perObject: objects > 0 ? statements / objects : TYPICAL_DEGREE,
    commonObjects: new Map(commonObjects),
  }));
}

function countingQuery(selector: Selector): string {
  const { predicate, object, graph } = selector;
  // Neo4j keeps the number of all statements, so that count needs no bound.
  const match = seek('s', ...testsFor(selector)) + (predicate || graph ? ` WITH s LIMIT ${MAX_COUNTED}` : '');
  if (!predicate || object || graph) {
    return `${match} WITH count(*) AS statements RETURN statements, 0 AS objects, [] AS degrees, [] AS commonObjects`;
  }
  const siblings = seek('t', { subject: '= subject', predicate: '= request.keys.predicate' });
  return `${match}
    WITH s.object AS object, count(*) AS uses, min(s.subject) AS subject ORDER BY uses DESC
    WITH sum(uses) AS statements, count(*) AS objects, collect([object, uses])[..${MAX_COMMON_OBJECTS}] AS commonObjects,
      collect(subject)[-${SAMPLED_SUBJECTS}..] AS subjects
    RETURN statements, objects, commonObjects,
      [subject IN subjects | COUNT { ${siblings} RETURN t LIMIT ${MAX_DEGREE} }] AS degrees`;
}

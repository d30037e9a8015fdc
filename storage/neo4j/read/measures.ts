import type { Selector } from '../../../core/terms/statement.js';
import type { Runner } from '../connection/runner.js';
import { seek } from './seek.js';
import { keysOf, lookUp, testsFor } from './selectors.js';

/** Counting stops here: the planner only needs to know that there are many. */
export const MAX_COUNTED = 200_000;
const MAX_HUBS = 500;
const SAMPLED_SUBJECTS = 16;
const HIGHEST_DEGREE = 64;
const TYPICAL_DEGREE = 8;

/** Only a predicate by itself is measured in full. Any other selector is counted, and given typical degrees. */
export interface Measure {
  readonly statements: number;
  readonly perSubject: number;
  readonly perObject: number;
  /** The number of statements of each of the commonest objects, by key. */
  readonly hubs: ReadonlyMap<string, number>;
}

type MeasureRow = [statements: number, objects: number, degrees: number[], hubs: [string, number][]];

export async function measure(runner: Runner, selectors: readonly Selector[]): Promise<Measure[]> {
  const fields = 'statements, objects, degrees, hubs';
  const lookups = selectors.map((selector) => ({
    body: measuring(selector),
    fields,
    request: { keys: keysOf(selector) },
  }));
  return (await lookUp<MeasureRow>(runner, lookups)).map(([[statements, objects, degrees, hubs]]) => ({
    statements,
    perSubject: degrees.reduce((sum, degree) => sum + degree, 0) / degrees.length || TYPICAL_DEGREE,
    perObject: objects > 0 ? statements / objects : TYPICAL_DEGREE,
    hubs: new Map(hubs),
  }));
}

function measuring(selector: Selector): string {
  const { predicate, object, graph } = selector;
  // Neo4j keeps the number of all statements, so that count needs no bound.
  const match = seek('s', ...testsFor(selector)) + (predicate || graph ? ` WITH s LIMIT ${MAX_COUNTED}` : '');
  if (!predicate || object || graph) {
    return `${match} WITH count(*) AS statements RETURN statements, 0 AS objects, [] AS degrees, [] AS hubs`;
  }
  const siblings = seek('t', { subject: '= subject', predicate: '= request.keys.predicate' });
  return `${match}
    WITH s.object AS object, count(*) AS uses, min(s.subject) AS subject ORDER BY uses DESC
    WITH sum(uses) AS statements, count(*) AS objects, collect([object, uses])[..${MAX_HUBS}] AS hubs,
      collect(subject)[-${SAMPLED_SUBJECTS}..] AS subjects
    RETURN statements, objects, hubs,
      [subject IN subjects | COUNT { ${siblings} RETURN t LIMIT ${HIGHEST_DEGREE} }] AS degrees`;
}

import { LRUCache } from 'lru-cache';
import type { Estimate } from '../source.js';
import type { Selector } from '../statement.js';
import type { Runner } from './runner.js';
import { seek } from './seek.js';
import { keysOf, lookUp, testsFor } from './selectors.js';

/** Counting stops here: the planner only needs to know that there are many. */
const LONGEST_COUNT = 200_000;
const SAMPLED_SUBJECTS = 16;
/** With this many statements to an object, the objects are classes or the like, and each is worth its own count. */
const CROWDED = 64;
const TYPICAL_DEGREE = 8;
const TYPICAL_PREDICATES = 32;
/** Writes by other processes are noticed after this long. */
const LIFETIME_MS = 300_000;

interface Measure {
  readonly statements: number;
  readonly perSubject: number;
  readonly perObject: number;
}

/** Estimates from cached measures of predicates and classes, so that a query with new constants asks for none. */
export class Statistics {
  readonly #measures = new LRUCache<string, Measure & { readonly staleAt: number }>({ max: 10_000, ttl: LIFETIME_MS });
  #changes = 0;

  noteChanges(statements: number): void {
    this.#changes += statements;
  }

  async estimate(runner: Runner, patterns: readonly Selector[]): Promise<Estimate[]> {
    const wide = await this.#measure(
      runner,
      patterns.map(({ predicate }) => ({ predicate })),
    );
    const narrow = await this.#measure(
      runner,
      patterns.map((pattern, position) => worthCounting(pattern, wide[position])),
    );
    return patterns.map((pattern, position) => estimateOf(pattern, wide[position], narrow[position].statements));
  }

  async #measure(runner: Runner, selectors: readonly Selector[]): Promise<Measure[]> {
    const names = selectors.map((selector) => JSON.stringify(keysOf(selector)));
    const measures = new Map<string, Measure>();
    const missing = new Map<string, Selector>();
    for (const [position, name] of names.entries()) {
      const cached = this.#measures.get(name);
      if (cached && this.#changes < cached.staleAt) measures.set(name, cached);
      else missing.set(name, selectors[position]);
    }
    const fresh = await measure(runner, [...missing.values()]);
    for (const [position, name] of [...missing.keys()].entries()) {
      measures.set(name, fresh[position]);
      this.#measures.set(name, { ...fresh[position], staleAt: this.#changes + 100 + fresh[position].statements / 2 });
    }
    return names.map((name) => measures.get(name) as Measure);
  }
}

function worthCounting({ subject, predicate, object, graph, id }: Selector, { perObject }: Measure): Selector {
  if (subject || id) return { predicate };
  if (object) return predicate && perObject >= CROWDED ? { predicate, object } : { predicate };
  return graph ? { predicate, graph } : { predicate };
}

function estimateOf({ subject, predicate, object, id }: Selector, wide: Measure, counted: number): Estimate {
  let statements = counted;
  if (subject) statements = Math.min(statements, wide.perSubject);
  if (object && wide.perObject < CROWDED) statements = Math.min(statements, wide.perObject);
  if (id || (subject && object)) statements = 1;
  statements = Math.max(1, statements);
  const distinct = {
    subject: subject ? 1 : Math.max(1, object ? statements : statements / wide.perSubject),
    predicate: predicate ? 1 : Math.min(statements, TYPICAL_PREDICATES),
    object: object ? 1 : Math.max(1, subject ? statements : statements / wide.perObject),
  };
  return { statements, distinct };
}

async function measure(runner: Runner, selectors: readonly Selector[]): Promise<Measure[]> {
  const lookups = selectors.map((selector) => ({
    body: measuring(selector),
    fields: 'statements, perSubject, perObject',
    request: { keys: keysOf(selector) },
  }));
  const answers = await lookUp<[number, number | null, number | null]>(runner, lookups);
  return answers.map(([[statements, perSubject, perObject]]) => ({
    statements,
    perSubject: perSubject || TYPICAL_DEGREE,
    perObject: perObject || TYPICAL_DEGREE,
  }));
}

function measuring(selector: Selector): string {
  const { predicate, object, graph } = selector;
  const match = seek('s', ...testsFor(selector));
  // Neo4j keeps the number of all statements, so that count needs no bound.
  const bound = predicate || graph ? `WITH s LIMIT ${LONGEST_COUNT}` : '';
  if (!predicate || object || graph) {
    return `${match} ${bound} WITH count(*) AS statements RETURN statements, null AS perSubject, null AS perObject`;
  }
  const siblings = seek('t', { subject: '= subject', predicate: '= request.keys.predicate' });
  return `${match} ${bound}
    WITH s.object AS object, count(*) AS statements, min(s.subject) AS subject
    WITH sum(statements) AS statements, count(*) AS objects, collect(subject)[..${SAMPLED_SUBJECTS}] AS subjects
    WITH *, [subject IN subjects | COUNT { ${siblings} RETURN t LIMIT ${CROWDED} }] AS degrees
    RETURN statements, 1.0 * statements / nullIf(objects, 0) AS perObject,
      1.0 * reduce(total = 0, degree IN degrees | total + degree) / nullIf(size(degrees), 0) AS perSubject`;
}

import { LRUCache } from 'lru-cache';
import type { Estimate } from '../source.js';
import type { Selector } from '../statement.js';
import type { Term } from '../term.js';
import { keyOf } from './keys.js';
import { BY_PREDICATE } from './layout.js';
import type { Runner } from './runner.js';
import { seek } from './seek.js';
import { countStatements, keysOf, lookUp } from './selectors.js';

/** Counting stops here: the planner only needs to know that there are many. */
const LONGEST_COUNT = 200_000;
const SAMPLED_STATEMENTS = 2000;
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
    const fresh = missing.size > 0 ? await measure(runner, [...missing.values()]) : [];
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
  const predicates = selectors.flatMap(({ predicate, object, graph }) =>
    predicate && !object && !graph ? [predicate] : [],
  );
  const [counts, spreads] = await Promise.all([countAll(runner, selectors), spreadsOf(runner, predicates)]);
  return selectors.map(({ predicate }, position) => {
    const [perSubject, perObject] = (predicate && spreads.get(predicate)) || [TYPICAL_DEGREE, TYPICAL_DEGREE];
    return { statements: counts[position], perSubject, perObject };
  });
}

/** Neo4j keeps the number of all statements, so that count needs no bound. */
async function countAll(runner: Runner, selectors: readonly Selector[]): Promise<number[]> {
  const isPartial = ({ predicate, graph }: Selector): boolean => Boolean(predicate || graph);
  const partial = selectors.filter(isPartial);
  const [bounded, [total]] = await Promise.all([
    countStatements(runner, partial, LONGEST_COUNT),
    countStatements(runner, partial.length < selectors.length ? [{}] : []),
  ]);
  return selectors.map((selector) => (isPartial(selector) ? bounded[partial.indexOf(selector)] : total));
}

/** For each predicate, its statements to a subject and to an object, in a sample. */
async function spreadsOf(runner: Runner, predicates: readonly Term[]): Promise<Map<Term, [number, number]>> {
  const predicate = '= request.predicate';
  const body = `${seek('s', { predicate }, [], BY_PREDICATE)}
    WITH s.subject AS subject, s.object AS object LIMIT ${SAMPLED_STATEMENTS}
    WITH collect(subject) AS subjects, count(DISTINCT object) AS objects
    UNWIND range(0, size(subjects) - 1, size(subjects) / ${SAMPLED_SUBJECTS} + 1) AS sampled
    WITH subjects[sampled] AS subject, 1.0 * size(subjects) / objects AS perObject
    WITH perObject, COUNT { ${seek('t', { subject: '= subject', predicate })} RETURN t LIMIT ${SAMPLED_STATEMENTS} } AS degree
    WHERE degree > 0
    RETURN count(*) / sum(1.0 / degree) AS perSubject, perObject`;
  const lookups = predicates.map((term) => ({
    body,
    fields: 'perSubject, perObject',
    request: { predicate: keyOf(term) },
  }));
  const spreads = await lookUp<[number, number]>(runner, lookups);
  return new Map(predicates.map((term, position) => [term, spreads[position][0] ?? [1, 1]]));
}

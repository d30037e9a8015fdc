import type { Conjunction, ConjunctPattern, Place } from '../conjunction.js';
import type { GraphScope } from '../source.js';
import { SLOTS, type Slot } from '../statement.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../term-id.js';
import { keyOfId } from './keys.js';
import type { Query } from './runner.js';
import { type Comparisons, keyAt, seek } from './seek.js';

/**
 * One query for a whole conjunction, which returns the given row and then the wanted keys. Each pattern is an index
 * seek, and a WITH after each holds Neo4j to the planner's order. The text depends on the shape alone, so Neo4j plans
 * it once for all constants. They travel in one map because Neo4j plans anew for each size of a list or string.
 */
export function conjunctionQuery(conjunction: Conjunction, terms: TermTable, firstOnly = false): Query {
  return new ConjunctionCompiler(conjunction, terms).compile(firstOnly);
}

class ConjunctionCompiler {
  readonly #values: Record<string, unknown> = {};
  readonly #names = new Map<number, string>();
  /** Variables that may hold the default graph, which no index has. */
  readonly #maybeDefaultGraph = new Set<number>();
  /** The variables in Cypher's scope. */
  #bound: number[] = [];

  constructor(
    private readonly conjunction: Conjunction,
    private readonly terms: TermTable,
  ) {}

  compile(firstOnly: boolean): Query {
    const { patterns, wanted } = this.conjunction;
    const clauses = [
      this.#givenRows(),
      ...patterns.map((pattern, position) => this.#join(pattern, position, firstOnly)),
      `RETURN ${['row', ...wanted.map((variable) => this.#name(variable))].join(', ')}`,
    ];
    return { text: clauses.join('\n'), parameters: { in: this.#values } };
  }

  #givenRows(): string {
    const { size, given } = this.conjunction;
    if (size === 1 && given.size === 0) return 'WITH 0 AS row';
    const columns = [...given].map(([variable, column]) => {
      if (column.includes(DEFAULT_GRAPH)) this.#maybeDefaultGraph.add(variable);
      return `${this.#keys(column.subarray(0, size))}[row] AS ${this.#name(variable)}`;
    });
    this.#bound = [...given.keys()];
    return `UNWIND range(0, ${this.#parameter(BigInt(size - 1))}) AS row\nWITH ${['row', ...columns].join(', ')}`;
  }

  #join(pattern: ConjunctPattern, position: number, firstOnly: boolean): string {
    const node = `s${position}`;
    const { match, fresh } = this.#match(node, pattern);
    const needed = this.#neededAfter(position);
    const before = this.#bound;
    const kept = before.filter((variable) => needed.has(variable));
    const taken = [...fresh].filter(([variable]) => needed.has(variable));
    this.#bound = [...kept, ...taken.map(([variable]) => variable)];

    const { repeatsMatter } = this.conjunction;
    const carried = ['row', ...kept.map((variable) => this.#name(variable))];
    const outputs = taken.map(([variable, slot]) => `${keyAt(node, slot)} AS ${this.#name(variable)}`);
    if (!firstOnly && !(pattern.distinct && repeatsMatter)) {
      const dropsRepeats = !repeatsMatter && this.#bound.length < before.length + fresh.size;
      return `${match}\nWITH ${dropsRepeats ? 'DISTINCT ' : ''}${[...carried, ...outputs].join(', ')}`;
    }
    // Slots that are not returned still tell one triple from another.
    const others = SLOTS.filter((slot) => (slot === 'graph' ? pattern.places.graph : slot !== 'id'))
      .filter((slot) => !taken.some(([, returned]) => returned === slot))
      .map((slot) => `${keyAt(node, slot)} AS ${slot}`);
    const fields = [...outputs, ...others].join(', ');
    const ending = firstOnly ? `RETURN ${fields} LIMIT 1` : `RETURN DISTINCT ${fields}`;
    return `CALL (*) {\n${match}\n${ending}\n}\nWITH ${['row', ...this.#bound.map((variable) => this.#name(variable))].join(', ')}`;
  }

  /** The pattern's MATCH, and the slot that gives each new variable its value. */
  #match(node: string, { places, graphs }: ConjunctPattern): { match: string; fresh: Map<number, Slot> } {
    const comparisons: Comparisons = {};
    const conditions: string[] = [];
    const fresh = new Map<number, Slot>();
    for (const slot of SLOTS) {
      const place = places[slot];
      if (!place) continue;
      if ('variable' in place && !this.#bound.includes(place.variable)) {
        const earlier = fresh.get(place.variable);
        if (earlier) conditions.push(`${keyAt(node, slot)} = ${keyAt(node, earlier)}`);
        else fresh.set(place.variable, slot);
        if (slot === 'graph' && admitsDefault(graphs)) this.#maybeDefaultGraph.add(place.variable);
      } else if (slot === 'graph' && this.#mayBeDefault(place) && admitsDefault(graphs)) {
        conditions.push(`${keyAt(node, slot)} = ${this.#valueAt(place)}`);
      } else {
        comparisons[slot] = `= ${this.#valueAt(place)}`;
      }
    }
    if (graphs.kind === 'named') {
      const isOnlyTest = Object.keys(comparisons).length === 0;
      if (isOnlyTest) comparisons.graph = 'IS NOT NULL';
      else if (!comparisons.graph) conditions.push(`${node}.graph IS NOT NULL`);
    } else if (graphs.kind === 'listed') {
      if (graphs.graphs.length === 1 && admitsDefault(graphs)) conditions.push(`${node}.graph IS NULL`);
      else if (comparisons.graph || admitsDefault(graphs))
        conditions.push(`${keyAt(node, 'graph')} IN ${this.#keys(graphs.graphs)}`);
      else comparisons.graph = `IN ${this.#keys(graphs.graphs)}`;
    }
    return { match: seek(node, comparisons, conditions), fresh };
  }

  #neededAfter(position: number): Set<number> {
    const { patterns, wanted } = this.conjunction;
    const places = patterns.slice(position + 1).flatMap((pattern) => Object.values(pattern.places));
    return new Set([...wanted, ...places.flatMap((place) => (place && 'variable' in place ? [place.variable] : []))]);
  }

  #mayBeDefault(place: Place): boolean {
    return 'constant' in place ? place.constant === DEFAULT_GRAPH : this.#maybeDefaultGraph.has(place.variable);
  }

  #valueAt(place: Place): string {
    return 'constant' in place ? this.#parameter(keyOfId(this.terms, place.constant)) : this.#name(place.variable);
  }

  /** Variables are numbered as they are met, so that the caller's numbering does not change the text. */
  #name(variable: number): string {
    const name = this.#names.get(variable) ?? `v${this.#names.size}`;
    this.#names.set(variable, name);
    return name;
  }

  #keys(ids: Iterable<TermId>): string {
    return this.#parameter(Array.from(ids, (id) => keyOfId(this.terms, id)));
  }

  #parameter(value: unknown): string {
    const name = `p${Object.keys(this.#values).length}`;
    this.#values[name] = value;
    return `$in.${name}`;
  }
}

function admitsDefault(scope: GraphScope): boolean {
  return scope.kind === 'all' || (scope.kind === 'listed' && scope.graphs.includes(DEFAULT_GRAPH));
}

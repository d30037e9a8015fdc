import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import type { ConjunctPattern, Place } from '../../conjunction.js';
import { keyOfId } from '../keys.js';

/**
 * The names in one query. Variables and parameters are numbered as they are met, so the text depends on the shape of a
 * conjunction alone and Neo4j plans it once for all constants.
 */
export class Symbols {
  /** One map, because Neo4j plans anew for each size of a parameter that is a list or a string. */
  readonly parameters = { in: {} as Record<string, unknown> };
  /** Variables that may hold the default graph, which no index has. */
  readonly maybeDefaultGraph = new Set<number>();
  /** Variables that are compared as numbers, and those of them whose number has been read. */
  readonly compared = new Set<number>();
  readonly numbered = new Set<number>();
  /** Variables that some pattern has as its id, and those of them whose node is at hand. */
  readonly statements = new Set<number>();
  readonly located = new Set<number>();
  /** The name of the node, for a pattern whose candidates have been found already. */
  readonly shortlisted = new Map<ConjunctPattern, string>();
  readonly #positions = new Map<number, number>();
  #temporaries = 0;

  constructor(private readonly terms: TermTable) {}

  /** The name of a variable's key. */
  key(variable: number): string {
    if (!this.#positions.has(variable)) this.#positions.set(variable, this.#positions.size);
    return `v${this.#positions.get(variable)}`;
  }

  number(variable: number): string {
    return `${this.key(variable)}Number`;
  }

  node(variable: number): string {
    return `${this.key(variable)}Node`;
  }

  /** The name of a place's node, if that is at hand. */
  nodeAt(place: Place | undefined): string | undefined {
    return place && 'variable' in place && this.located.has(place.variable) ? this.node(place.variable) : undefined;
  }

  /** The names that must be handed on for these variables to stay in scope. */
  carrying(variables: Iterable<number>): string[] {
    return [...variables].flatMap((each) => [
      this.key(each),
      ...(this.numbered.has(each) ? [this.number(each)] : []),
      ...(this.located.has(each) ? [this.node(each)] : []),
    ]);
  }

  temporary(stem: string): string {
    return `${stem}${this.#temporaries++}`;
  }

  /** A WITH that Neo4j cannot plan across, as it would one that adds no name. */
  barrier(fields: readonly string[] = []): string {
    return `WITH *, ${fields.length > 0 ? fields.join(', ') : `0 AS ${this.temporary('step')}`}`;
  }

  valueAt(place: Place): string {
    return 'constant' in place ? this.parameter(keyOfId(this.terms, place.constant)) : this.key(place.variable);
  }

  mayBeDefaultGraph(place: Place): boolean {
    return 'constant' in place ? place.constant === DEFAULT_GRAPH : this.maybeDefaultGraph.has(place.variable);
  }

  termOf(id: TermId): Term {
    return this.terms.termOf(id);
  }

  keys(ids: Iterable<TermId>): string {
    return this.parameter(Array.from(ids, (id) => keyOfId(this.terms, id)));
  }

  parameter(value: unknown): string {
    const name = `p${Object.keys(this.parameters.in).length}`;
    this.parameters.in[name] = value;
    return `$in.${name}`;
  }
}

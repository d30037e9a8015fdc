import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import type { ConjunctPattern, Place } from '../../conjunction.js';
import { keyOfId } from '../keys.js';

/**
 * The names in one query. Variables and parameters are numbered in order of first use, so the text depends only on the
 * shape of a conjunction, and Neo4j plans it once for all constants.
 */
export class Symbols {
  /** One map, because Neo4j plans anew for each size of a parameter that is a list or a string. */
  readonly parameters = { in: {} as Record<string, unknown> };
  /** Variables that may hold the default graph, which is stored as a missing property and so is in no index. */
  readonly maybeDefaultGraph = new Set<number>();
  readonly comparedAsNumber = new Set<number>();
  /** Those of `comparedAsNumber` whose `number` property is in scope. */
  readonly withNumber = new Set<number>();
  /** Variables that some pattern uses as its statement id. */
  readonly statementIds = new Set<number>();
  /** Those of `statementIds` whose node is in scope, so that it needs no second seek. */
  readonly withNode = new Set<number>();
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

  /** The name of a place's node, if that is in scope. */
  nodeAt(place: Place | undefined): string | undefined {
    return place && 'variable' in place && this.withNode.has(place.variable) ? this.node(place.variable) : undefined;
  }

  /** The names that a WITH or a CALL must list to keep these variables in scope. */
  namesOf(variables: Iterable<number>): string[] {
    return [...variables].flatMap((each) => [
      this.key(each),
      ...(this.withNumber.has(each) ? [this.number(each)] : []),
      ...(this.withNode.has(each) ? [this.node(each)] : []),
    ]);
  }

  /** Notes that only the variable's key is in scope. */
  forget(variable: number): void {
    this.withNumber.delete(variable);
    this.withNode.delete(variable);
  }

  temporary(stem: string): string {
    return `${stem}${this.#temporaries++}`;
  }

  /** A WITH that stops Neo4j from reordering the clauses around it. It must add a name, or it is optimised away. */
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

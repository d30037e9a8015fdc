import type { Budget } from '../../../core/runtime/budget.js';
import { append } from '../../../core/runtime/collections.js';
import { Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import type { Probe } from '../../../storage/source.js';
import { isInScope } from '../../../storage/source.js';
import { valueAt } from '../probes/probe.js';

export const QUAD_SLOTS = ['subject', 'predicate', 'object', 'graph'] as const;
export type QuadSlot = (typeof QUAD_SLOTS)[number];

/** A statement without an id, as a SPARQL endpoint has it. */
export type Quad = Readonly<Record<QuadSlot, TermId>>;

export const BYTES_PER_QUAD = 200;

/** Whether a query cannot name the term: a blank node, or a triple term, which may hold one and which SPARQL 1.1 lacks. */
export function isUnnameable(id: TermId): boolean {
  return tagOf(id) === Tag.blankNode || tagOf(id) === Tag.tripleTerm;
}

export function matchesProbe(quad: Quad, probe: Probe, row: number): boolean {
  const agrees = (slot: QuadSlot): boolean => {
    const given = probe.given[slot];
    return given === undefined || valueAt(given, row) === quad[slot];
  };
  return QUAD_SLOTS.every(agrees) && isInScope(quad.graph, probe.graphs);
}

/** Quads in memory, found by any of their terms. */
export class QuadIndex {
  readonly #all: Quad[] = [];
  readonly #byTerm = new Map<TermId, Quad[]>();

  constructor(private readonly budget: Budget) {}

  add(quad: Quad): void {
    this.budget.reserve(BYTES_PER_QUAD);
    this.#all.push(quad);
    for (const id of new Set([quad.subject, quad.predicate, quad.object])) append(this.#byTerm, id, quad);
  }

  match(probe: Probe, row: number): Quad[] {
    const { subject, object, predicate } = probe.given;
    const key = subject ?? object ?? predicate;
    const candidates = key === undefined ? this.#all : (this.#byTerm.get(valueAt(key, row)) ?? []);
    return candidates.filter((quad) => matchesProbe(quad, probe, row));
  }
}

import type { Budget } from '../../../core/runtime/budget.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Slot } from '../../../core/terms/statement.js';
import { isIri, textOf } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, Tag, type TermId, type TermTable, tagOf } from '../../../core/terms/term-id.js';
import { RDF, STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import {
  BATCH_SIZE,
  type ConstantPattern,
  type Estimate,
  type Matches,
  type Probe,
  type Roles,
  type Source,
} from '../../../storage/source.js';
import type { RemoteRow } from '../../remote.js';
import { valueAt } from '../probes/probe.js';
import { NAMED_GRAPHS_QUERY, queryFor, UNNAMEABLE_QUERY } from './endpoint-query.js';
import { QuadIds } from './quad-ids.js';
import { isUnnameable, matchesProbe, type Quad, QuadIndex, type QuadSlot } from './quads.js';

interface Hit {
  readonly row: number;
  readonly quad: Quad;
}

const ROWS_PER_REQUEST = 500;
/** Counting at an endpoint can cost as much as the query, so these are guesses: its size, and each slot's selectivity. */
const ASSUMED_STATISTICS = { statements: 1e6, subject: 1e-5, predicate: 1e-2, object: 1e-3 };

/**
 * A SPARQL endpoint as a source. A blank node's label is valid within one response only. So when the first blank node
 * appears, all the quads that have one are fetched in a single response, and are matched in memory from then on.
 * Triple terms go the same way.
 */
export class EndpointSource implements Source {
  readonly #ids: QuadIds;
  #unnameableQuads: Promise<QuadIndex> | undefined;

  constructor(
    private readonly select: (query: string) => AsyncIterable<RemoteRow[]>,
    readonly terms: TermTable,
    private readonly budget: Budget,
  ) {
    this.#ids = new QuadIds(terms, budget);
  }

  /** May repeat a triple that is in several graphs, even if the probe is `distinct`. */
  async *match(probe: Probe): AsyncIterable<Matches> {
    const { id } = probe.given;
    if (id !== undefined) {
      yield* this.#matchInMemory(probe, (row) => {
        const quad = this.#ids.quadOf(valueAt(id, row));
        return quad && matchesProbe(quad, probe, row) ? [quad] : [];
      });
      return;
    }
    for (let start = 0; start < probe.size; start += ROWS_PER_REQUEST) yield* this.#matchRemotely(probe, start);
    const index = await this.#unnameableQuads;
    if (index) yield* this.#matchInMemory(probe, (row) => index.match(probe, row));
  }

  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return patterns.map((pattern) => {
      const share = (slot: 'subject' | 'predicate' | 'object'): number =>
        pattern[slot] === undefined ? 1 : ASSUMED_STATISTICS[slot];
      const statements = Math.ceil(
        ASSUMED_STATISTICS.statements * share('subject') * share('predicate') * share('object'),
      );
      const distinct = (slot: 'subject' | 'predicate' | 'object'): number =>
        pattern[slot] === undefined ? Math.min(statements, Math.round(1 / ASSUMED_STATISTICS[slot])) : 1;
      return {
        statements,
        distinct: { subject: distinct('subject'), predicate: distinct('predicate'), object: distinct('object') },
      };
    });
  }

  /** Finding an endpoint's custom datatypes would take a full scan, so only the standard ones count as datatypes. */
  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    return ids.map((id) => {
      const term = this.terms.termOf(id);
      return { predicate: isIri(term), datatype: term.startsWith(STANDARD_PREFIXES.xsd) || term === RDF.langString };
    });
  }

  async namedGraphs(): Promise<TermId[]> {
    const graphs: TermId[] = [];
    for await (const answers of this.select(NAMED_GRAPHS_QUERY)) {
      for (const answer of answers) graphs.push(this.#idIn(answer, 'graph'));
    }
    return graphs.filter((graph) => graph !== DEFAULT_GRAPH && !isUnnameable(graph));
  }

  async *#matchRemotely(probe: Probe, start: number): AsyncIterable<Matches> {
    const end = Math.min(probe.size, start + ROWS_PER_REQUEST);
    const rows = Array.from({ length: end - start }, (_, index) => start + index);
    const query = queryFor(probe, rows, this.terms);
    const { object } = probe.given;
    let needsUnnameable = object !== undefined && rows.some((row) => tagOf(valueAt(object, row)) === Tag.tripleTerm);
    if (query !== undefined) probe.trace?.(query);
    for await (const answers of query === undefined ? [] : this.select(query)) {
      const hits = answers.map((answer): Hit => {
        const label = answer.get('row');
        const row = label === undefined ? Number.NaN : Number(textOf(label));
        if (!Number.isInteger(row) || row < start || row >= end) throw malformedAnswer('row');
        return { row, quad: this.#quadIn(answer, probe.given, row) };
      });
      const named = hits.filter(
        ({ quad }) => !isUnnameable(quad.subject) && !isUnnameable(quad.object) && !isUnnameable(quad.graph),
      );
      needsUnnameable ||= named.length < hits.length;
      if (named.length > 0) yield this.#matchesOf(named, probe.wanted);
    }
    if (needsUnnameable) {
      this.#unnameableQuads ??= this.#fetchUnnameableQuads(probe.trace);
      await this.#unnameableQuads;
    }
  }

  async #fetchUnnameableQuads(trace: Probe['trace']): Promise<QuadIndex> {
    trace?.(UNNAMEABLE_QUERY);
    const index = new QuadIndex(this.budget);
    for await (const answers of this.select(UNNAMEABLE_QUERY)) {
      for (const answer of answers) index.add(this.#quadIn(answer, {}, 0));
    }
    return index;
  }

  async *#matchInMemory(probe: Probe, quadsOf: (row: number) => readonly Quad[]): AsyncIterable<Matches> {
    const hits: Hit[] = [];
    for (let row = 0; row < probe.size; row++) {
      for (const quad of quadsOf(row)) {
        if (hits.push({ row, quad }) === BATCH_SIZE) yield this.#matchesOf(hits.splice(0), probe.wanted);
      }
      if (this.budget.shouldPause()) await this.budget.pause();
    }
    if (hits.length > 0) yield this.#matchesOf(hits, probe.wanted);
  }

  #matchesOf(hits: readonly Hit[], wanted: readonly Slot[]): Matches {
    const columnFor = (slot: Slot): Column =>
      Float64Array.from(hits, ({ quad }) => (slot === 'id' ? this.#ids.idOf(quad) : quad[slot]));
    return {
      size: hits.length,
      rows: Uint32Array.from(hits, ({ row }) => row),
      columns: Object.fromEntries(wanted.map((slot) => [slot, columnFor(slot)])),
    };
  }

  #quadIn(answer: RemoteRow, given: Probe['given'], row: number): Quad {
    const idAt = (slot: QuadSlot): TermId => {
      const value = given[slot];
      return value === undefined ? this.#idIn(answer, slot) : valueAt(value, row);
    };
    return { subject: idAt('subject'), predicate: idAt('predicate'), object: idAt('object'), graph: idAt('graph') };
  }

  #idIn(answer: RemoteRow, slot: QuadSlot): TermId {
    const term = answer.get(slot);
    if (term !== undefined) return this.terms.idOf(term);
    if (slot === 'graph') return DEFAULT_GRAPH;
    throw malformedAnswer(slot);
  }
}

function malformedAnswer(variable: string): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', `A source gave an answer that does not fit the query, in ?${variable}.`);
}

import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import { ALL_GRAPHS, BATCH_SIZE, type Source } from '../../../storage/source.js';
import { SHAPES_GRAPH } from '../vocabulary.js';
import { BYTES_PER_PAIR, columnFrom, type Nodes, PairSet, type Pairs } from './pairs.js';

/** Lookups of fewer nodes than this wait for each other, and share a probe. */
const MIN_NODES_ALONE = 128;

/** At least one slot has a list, and all lists have one length. */
type Given = Readonly<Partial<Record<Slot, TermId | Nodes>>>;

interface Lookup {
  readonly nodes: Nodes;
  readonly predicate: TermId;
}

interface SharedProbe {
  readonly lookups: Lookup[];
  readonly answers: Promise<Pairs[]>;
}

/** What shapes apply to: all graphs but that of the shapes, as one set of triples. */
export class DataGraph {
  readonly terms: TermTable;
  /** Holds the memory of the answers. Whoever runs a batch releases it afterwards. */
  readonly scratch: Budget;
  readonly #shared = new Map<boolean, SharedProbe>();
  #shapesGraph: TermId | undefined;

  constructor(
    private readonly source: Source,
    readonly budget: Budget,
  ) {
    this.terms = source.terms;
    this.scratch = budget.child();
  }

  /**
   * The different objects of each node, or with `isInverse` its subjects. Small lookups that are made together go to the
   * store as one, so the check of a commit costs Neo4j a query for each step away from a node, not for each property.
   */
  async values(nodes: Nodes, predicate: Term, isInverse = false): Promise<Pairs> {
    if (nodes.length === 0) return { rows: [], values: [] };
    const lookup = { nodes, predicate: this.terms.idOf(predicate) };
    if (nodes.length >= MIN_NODES_ALONE) return (await this.#answer([lookup], isInverse))[0];
    const { lookups, answers } = this.#shared.get(isInverse) ?? this.#share(isInverse);
    const place = lookups.push(lookup) - 1;
    return (await answers)[place];
  }

  /** The predicate of each node that is a statement. */
  async predicates(nodes: Nodes): Promise<Pairs> {
    const pairs = { rows: [] as number[], values: [] as TermId[] };
    await this.#forEach({ id: nodes }, ['predicate'], (row, [predicates], index) => {
      pairs.rows.push(row);
      pairs.values.push(predicates[index]);
    });
    return pairs;
  }

  /** Visits each different triple whose subject is one of the nodes, and whose predicate passes the test. */
  async forEachTriple(
    nodes: Nodes,
    test: (predicate: TermId) => boolean,
    visit: (row: number, predicate: TermId, object: TermId) => void,
  ): Promise<void> {
    const byPredicate = new Map<TermId, PairSet>();
    await this.#forEach({ subject: nodes }, ['predicate', 'object'], (row, [predicates, objects], index) => {
      if (!test(predicates[index])) return;
      const pairs = byPredicate.get(predicates[index]) ?? new PairSet(this.scratch);
      byPredicate.set(predicates[index], pairs);
      const size = pairs.rows.length;
      pairs.add(row, objects[index]);
      if (pairs.rows.length > size) visit(row, predicates[index], objects[index]);
    });
  }

  /** One slot of the statements that match, with repeats, and in constant memory. */
  async *scan(given: Given, slot: Slot): AsyncIterable<Column> {
    for await (const { columns, graphs } of this.#match(given, [slot])) {
      yield columns[0].filter((_, index) => this.#isData(graphs[index]));
    }
  }

  #share(isInverse: boolean): SharedProbe {
    const lookups: Lookup[] = [];
    // A tick that is queued from a promise job comes after all other promise jobs, and so after their lookups.
    const answers = new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve))).then(() => {
      this.#shared.delete(isInverse);
      return this.#answer(lookups, isInverse);
    });
    this.#shared.set(isInverse, { lookups, answers });
    return { lookups, answers };
  }

  async #answer(lookups: readonly Lookup[], isInverse: boolean): Promise<Pairs[]> {
    const [from, to] = isInverse ? (['object', 'subject'] as const) : (['subject', 'object'] as const);
    const [nodes, owners, starts]: number[][] = [[], [], []];
    for (const [owner, lookup] of lookups.entries()) {
      starts.push(nodes.length);
      for (const node of lookup.nodes) {
        nodes.push(node);
        owners.push(owner);
      }
    }
    const predicate = lookups.length === 1 ? lookups[0].predicate : owners.map((owner) => lookups[owner].predicate);
    const answers = lookups.map(() => ({ rows: [] as number[], values: [] as TermId[] }));
    const mayRepeat = await this.#forEach({ [from]: nodes, predicate }, [to], (row, columns, index) => {
      const { rows, values } = answers[owners[row]];
      rows.push(row - starts[owners[row]]);
      values.push(columns[0][index]);
    });
    return mayRepeat ? Promise.all(answers.map((pairs) => new PairSet(this.scratch).addAll(pairs))) : answers;
  }

  /** Visits each match. A triple comes once for each graph that has it, so this tells whether it met several graphs. */
  async #forEach(
    given: Given,
    wanted: readonly Slot[],
    visit: (row: number, columns: readonly Column[], index: number) => void,
  ): Promise<boolean> {
    let firstGraph: TermId | undefined;
    let hasSeveralGraphs = false;
    for await (const { start, rows, columns, graphs } of this.#match(given, wanted)) {
      this.scratch.reserve(rows.length * BYTES_PER_PAIR);
      for (let index = 0; index < rows.length; index++) {
        if (!this.#isData(graphs[index])) continue;
        firstGraph ??= graphs[index];
        hasSeveralGraphs ||= graphs[index] !== firstGraph;
        visit(start + rows[index], columns, index);
      }
    }
    return hasSeveralGraphs;
  }

  async *#match(
    given: Given,
    wanted: readonly Slot[],
  ): AsyncIterable<{ start: number; rows: Uint32Array; columns: Column[]; graphs: Column }> {
    const slots = Object.entries(given);
    const length = Math.max(...slots.map(([, ids]) => (typeof ids === 'number' ? 0 : ids.length)));
    for (let start = 0; start < length; start += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, length - start);
      const part: Record<string, TermId | Column> = {};
      for (const [slot, ids] of slots)
        part[slot] = typeof ids === 'number' ? ids : columnFrom(ids.slice(start, start + size));
      const distinct = !('id' in given || wanted.includes('id'));
      const matches = this.source.match({
        size,
        given: part,
        wanted: [...wanted, 'graph'],
        graphs: ALL_GRAPHS,
        distinct,
      });
      for await (const { rows, columns } of matches) {
        yield { start, rows, columns: wanted.map((slot) => columns[slot] as Column), graphs: columns.graph as Column };
        if (this.budget.shouldPause()) await this.budget.pause();
      }
    }
  }

  #isData(graph: TermId): boolean {
    if (graph === DEFAULT_GRAPH) return true;
    this.#shapesGraph ??= this.terms.idOf(SHAPES_GRAPH);
    return graph !== this.#shapesGraph;
  }
}

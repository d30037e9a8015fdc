import { rowsWhere } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { badInput } from '../../../core/runtime/errors.js';
import { literal, type Term } from '../../../core/terms/term.js';
import { UNBOUND } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import { parsePath } from '../../functions/paths.js';
import { describeTerm } from '../../plan/describe.js';
import type { UnnestOperator } from '../../plan/operators/patterns.js';
import { type Batch, type Batches, batchOf, columnOf, columnsOf, type Operator, restrict, retain } from '../batch.js';
import type { Context } from '../context.js';
import type { Environment } from '../environment.js';
import type { Trace } from '../explain.js';
import { JoinTable } from '../joins/join-table.js';
import { expanding } from '../streams.js';
import type { Collection, CollectionPart, Tuple } from './collection.js';
import { sqlCollection } from './sql.js';
import { xpathCollection } from './xpath.js';

/** A collection's rows are handed on in batches that start this small and grow, so that LIMIT can stop it early. */
const FIRST_BATCH_SIZE = 16;

/** Joins each row with the rows of a collection, which is read once for each distinct list of arguments in a batch. */
export function unnest(operator: UnnestOperator, environment: Environment, trace: Trace | undefined): Operator {
  const unnester = new Unnester(operator, collectionOf(operator, environment, trace), environment.context);
  return expanding((batch) => unnester.join(batch));
}

function collectionOf(
  { unnest: node }: UnnestOperator,
  environment: Environment,
  trace: Trace | undefined,
): Collection {
  switch (node.collection) {
    case 'path':
      return stepsOfPaths;
    case 'xpath':
      return xpathCollection(node.namespaces ?? [], environment.context);
    case 'sql':
      return sqlCollection(node, environment, trace);
  }
}

function* stepsOfPaths(calls: readonly Tuple[]): Iterable<CollectionPart> {
  for (const [call, [term]] of calls.entries()) {
    if (term === undefined) continue;
    const path = parsePath(term);
    if (!path) throw badInput(`UNNEST takes a path, xpath(…) or sql(…), and ${describeTerm(term)} is not a path.`);
    yield { call, rows: path.statements.map((statement, index) => [statement, literal(`${index + 1}`, XSD.integer)]) };
  }
}

class Unnester {
  /** With `isReused`, all the rows of the collection, once it has been read to its end. */
  #kept: readonly Batch[] | undefined;

  constructor(
    private readonly operator: UnnestOperator,
    private readonly collection: Collection,
    private readonly context: Context,
  ) {}

  async *join(batch: Batch): Batches {
    const { args, tag, shared, passed, columns } = this.operator;
    const { source, budget } = this.context;
    const distinct = new RowTable(args.length);
    const rows = restrict(batch, [...passed, ...shared]);
    rows.columns[tag] = Float64Array.from(distinct.addAll(columnsOf(batch, args), batch.size), (call) => call + 1);
    const ids = args.map((_, position) => distinct.column(position));
    const calls = Array.from({ length: distinct.size }, (_, call) =>
      ids.map((column) => (column[call] === UNBOUND ? undefined : source.terms.termOf(column[call]))),
    );

    const added = columns.flatMap((register) => (register === undefined || shared.includes(register) ? [] : register));
    const merge = { fromLeft: added, fromRight: passed, unified: shared };
    const keys = shared.filter((register) => !columnOf(batch, register).includes(UNBOUND));
    const byKeys = JoinTable.ofBatch(rows, [tag, ...keys], budget);
    let byCall: JoinTable | undefined;
    for await (const items of this.#kept ?? this.#read(calls)) {
      // An item with a NULL in a key agrees with every value there, so it cannot be looked up by the keys.
      const keyColumns = columnsOf(items, keys);
      const hasKeys = (row: number): boolean => keyColumns.every((column) => column[row] !== UNBOUND);
      const keyed = rowsWhere(items.size, hasKeys);
      const registers = [tag, ...added, ...shared];
      yield* byKeys.probe(retain(items, keyed, registers), merge);
      if (keyed.length === items.size) continue;
      byCall ??= JoinTable.ofBatch(rows, [tag], budget);
      yield* byCall.probe(
        retain(
          items,
          rowsWhere(items.size, (row) => !hasKeys(row)),
          registers,
        ),
        merge,
      );
    }
  }

  async *#read(calls: readonly Tuple[]): Batches {
    const { budget } = this.context;
    const kept: Batch[] = [];
    for await (const batch of this.#inBatches(calls)) {
      if (this.operator.isReused) {
        budget.reserve(batch.size * (this.operator.columns.length + 1) * Float64Array.BYTES_PER_ELEMENT);
        kept.push(batch);
      }
      yield batch;
    }
    if (this.operator.isReused) this.#kept = kept;
  }

  async *#inBatches(calls: readonly Tuple[]): Batches {
    const { budget } = this.context;
    let size = FIRST_BATCH_SIZE;
    let [tags, tuples]: [number[], Tuple[]] = [[], []];
    for await (const { call, rows } of this.collection(calls)) {
      for (const row of rows) {
        tags.push(call + 1);
        if (tuples.push(row) < size) continue;
        yield this.#batchOf(tags, tuples);
        [tags, tuples, size] = [[], [], Math.min(BATCH_SIZE, size * 4)];
      }
      if (budget.shouldPause()) await budget.pause();
    }
    if (tuples.length > 0) yield this.#batchOf(tags, tuples);
  }

  #batchOf(tags: readonly number[], tuples: readonly Tuple[]): Batch {
    const { terms } = this.context.source;
    const idOf = (term: Term | undefined): number => (term === undefined ? UNBOUND : terms.idOf(term));
    const batch = batchOf(tags.length, [this.operator.tag], [new Float64Array(tags)]);
    for (const [position, register] of this.operator.columns.entries()) {
      if (register !== undefined) batch.columns[register] = new Float64Array(tuples.map((row) => idOf(row[position])));
    }
    return batch;
  }
}

import { type Batch, type Batches, type Operator, sliceOf } from './batch.js';

// V8 gives each generator function that is made at run time a prototype and a hidden class of its own, which costs a small
// query more than its rows do. So operators are built on generators that are declared once, at the top of a module.

const GROWTH = 4;
/** Each pull goes down through all operators, so a long chain must now and then start afresh on an empty stack. */
const OPERATORS_PER_STACK = 100;

type Change = (batch: Batch) => Batch | Promise<Batch>;

/** The operators one after another. */
export function chain(operators: readonly Operator[]): Operator {
  return (input) =>
    operators.reduce(
      (batches, operator, index) => operator((index + 1) % OPERATORS_PER_STACK === 0 ? onEmptyStack(batches) : batches),
      input,
    );
}

/** An operator that turns each batch into one batch, which is dropped if it has no rows. */
export function mapping(change: Change): Operator {
  return (input) => mapped(input, change);
}

/** An operator that turns each batch into any number of batches. */
export function expanding(expand: (batch: Batch) => Batches): Operator {
  return (input) => expanded(input, expand);
}

/** The same rows in batches that start at `first` rows and grow, for an operator whose first results may be enough. */
export async function* inGrowingPieces(input: Batches, first: number): Batches {
  let size = first;
  for await (const batch of input) {
    for (let start = 0; start < batch.size; size *= GROWTH) {
      const piece = sliceOf(batch, start, start + size);
      start += piece.size;
      yield piece;
    }
  }
}

async function* mapped(input: Batches, change: Change): Batches {
  for await (const batch of input) {
    const result = await change(batch);
    if (result.size > 0) yield result;
  }
}

async function* expanded(input: Batches, expand: (batch: Batch) => Batches): Batches {
  for await (const batch of input) for await (const result of expand(batch)) yield result;
}

async function* onEmptyStack(batches: Batches): Batches {
  await undefined;
  for await (const batch of batches) {
    yield batch;
    await undefined;
  }
}

import { type Batch, type Batches, type Operator, sliceOf } from './batch.js';

// V8 gives each generator function that is made at run time a prototype and a shape of its own, which costs a small
// query more than its rows do. So operators are built on generators that are declared once, at the top of a module.

const GROWTH = 4;

type Change = (batch: Batch) => Batch | Promise<Batch>;

/** Makes one batch of each. One that has no rows is dropped. */
export function mapping(change: Change): Operator {
  return (input) => mapped(input, change);
}

/** Makes any number of batches of each. */
export function expanding(expand: (batch: Batch) => Batches): Operator {
  return (input) => expanded(input, expand);
}

/** The same rows, so many at first and then ever more, for an operator whose first results may be enough. */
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

interface Peeked<Piece> {
  /** The first pieces: at least the length asked for, unless they are all there is. */
  readonly head: readonly Piece[];
  /** Every piece, the head's included. */
  readonly whole: AsyncIterable<Piece>;
}

/** Looks at the start of a stream without using it up. */
export async function peek<Piece extends { readonly length: number }>(
  pieces: AsyncIterable<Piece>,
  length: number,
): Promise<Peeked<Piece>> {
  const iterator = pieces[Symbol.asyncIterator]();
  const head: Piece[] = [];
  for (let seen = 0; seen < length; ) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    seen += next.value.length;
  }
  async function* whole(): AsyncIterable<Piece> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, whole: whole() };
}

import type { Tree } from '../../btree/tree.js';

/** Tells whether a committed tree has the same rows with some prefix as the one that a flat index was read from. */
export class RangeStamp {
  readonly statements: number;
  readonly #version: string;
  /** Of the last tree that passed. A join asks for each of its batches, and is then answered without a descent. */
  #root: number;

  constructor(
    tree: Tree,
    private readonly prefix: readonly number[],
  ) {
    this.statements = tree.count(prefix);
    this.#version = tree.versionOf(prefix);
    this.#root = tree.root;
  }

  holdsFor(tree: Tree): boolean {
    if (tree.root !== this.#root && tree.versionOf(this.prefix) !== this.#version) return false;
    this.#root = tree.root;
    return true;
  }
}

import type { Term } from '../../../core/terms/term.js';

/** 48 bits of a term's UTF-16 units, seeded by the store's namespace. It is part of the store's format. */
export function hashTerm(term: Term, namespace: string): number {
  let low = 0x811c9dc5 | 0;
  let high = 0x1b873593;
  for (let index = namespace.length - 9; index < namespace.length; index++) {
    low = Math.imul(low ^ namespace.charCodeAt(index), 0x01000193);
  }
  for (let index = 0; index < term.length; index++) {
    low = Math.imul(low ^ term.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b) + 1;
  }
  return (high >>> 16) * 2 ** 32 + (low >>> 0);
}

import type { Span } from './ast/terms.js';
import { limitExceededAt } from './location.js';

/** Counts the memory that parsing or lowering a text takes. Prefixes and object lists can make a short text expand a lot. */
export class MemoryCounter {
  private used = 0;

  constructor(
    private readonly text: string,
    private readonly maxMemory: number,
  ) {}

  charge(bytes: number, at: Span): void {
    this.used += bytes;
    if (this.used > this.maxMemory) throw limitExceededAt(this.text, at.start, 'maxMemory', this.maxMemory);
  }
}

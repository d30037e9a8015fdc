import type { Span } from './ast/terms.js';
import { limitExceededAt } from './location.js';

/** The memory that one text may turn into. Prefixes and object lists let a short text stand for a great deal. */
export class Allowance {
  private spent = 0;

  constructor(
    private readonly text: string,
    private readonly maxMemory: number,
  ) {}

  spend(bytes: number, at: Span): void {
    this.spent += bytes;
    if (this.spent > this.maxMemory) throw limitExceededAt(this.text, at.start, 'maxMemory', this.maxMemory);
  }
}

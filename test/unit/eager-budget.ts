import { Budget } from '../../core/runtime/budget.js';

/** Pauses wherever it is asked, and counts how often. */
export class EagerBudget extends Budget {
  pauses = 0;

  override shouldPause(): boolean {
    return true;
  }

  override async pause(): Promise<void> {
    this.pauses++;
    this.check();
  }
}

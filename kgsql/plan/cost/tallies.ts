import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Estimate } from '../../../storage/source.js';
import type { Pattern } from '../../algebra/algebra.js';

/** A tally that is not in memory has to be read, so it is never taken to be more than this many times smaller. */
const MAX_GAIN = 64;

/** The size of a pattern in rows, where a tally gives one row for all the matches that agree in what is read. */
export function asTallied(pattern: Pattern, estimate: Estimate): Estimate {
  const { tally } = pattern;
  if (!tally) return estimate;
  const { statements, distinct } = estimate;
  const valuesIn = (slot: Slot): number => {
    const operand = pattern[slot];
    if (operand?.kind !== 'variable' || tally.unread.includes(operand.name)) return 1;
    return slot === 'id' || slot === 'graph' ? statements : distinct[slot];
  };
  const rows = SLOTS.reduce((product, slot) => product * valuesIn(slot), 1);
  return { statements: Math.min(statements, Math.max(rows, statements / MAX_GAIN)), distinct };
}

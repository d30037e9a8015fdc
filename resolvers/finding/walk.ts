import type { Term } from '../../core/terms/term.js';
import type { TermId } from '../../core/terms/term-id.js';
import type { Reader } from '../../kgsql/api.js';
import { forEachMatch } from '../nodes/lookups.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';

type Direction = 'outgoing' | 'incoming' | 'both';

export type WalkArguments = Optional<{ direction: Direction; predicates: string[] }>;

/** Which statements a walk may cross, and which way. */
export interface Walk {
  readonly reader: Reader;
  readonly direction: Direction;
  readonly predicates: readonly Term[] | undefined;
}

const STARTING_SLOTS = { outgoing: ['subject'], incoming: ['object'], both: ['subject', 'object'] } as const;
const OPPOSITES = { outgoing: 'incoming', incoming: 'outgoing', both: 'both' } as const;

export async function walkOf({ direction, predicates }: WalkArguments, scope: Scope): Promise<Walk> {
  return {
    reader: await scope.reader(),
    direction: direction ?? 'both',
    predicates: predicates ? (await scope.ids()).terms(predicates, 'predicates') : undefined,
  };
}

export function reversed(walk: Walk): Walk {
  return { ...walk, direction: OPPOSITES[walk.direction] };
}

/** Calls `onStep` for each statement that the walk can cross from a node of the frontier. */
export async function takeSteps(
  { reader, direction, predicates }: Walk,
  frontier: readonly TermId[],
  onStep: (from: TermId, to: TermId, statement: TermId) => void,
): Promise<void> {
  for (const slot of STARTING_SLOTS[direction]) {
    const other = slot === 'subject' ? 'object' : 'subject';
    await forEachMatch(reader, frontier, { slot, predicates, wanted: [other, 'id'] }, (index, columns, row) => {
      onStep(frontier[index], columns[other][row], columns.id[row]);
    });
  }
}

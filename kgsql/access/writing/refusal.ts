import { KgsqlError } from '../../../core/runtime/errors.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Verdict } from '../judging/rule-evaluator.js';

/** Why a write needs a statement to be the caller's. */
export type Deed = 'add' | 'change' | 'delete' | 'attach to';

/** A write that the rules refuse. Its message shows nothing that is hidden from the caller. */
export class Refusal extends KgsqlError {
  constructor(
    message: string,
    /** Which rule decided, and about what. It is for those who may see the rules and the whole graph. */
    readonly explanation: string,
  ) {
    super('FORBIDDEN', message);
  }
}

export interface RefusedCase {
  readonly deed: Deed;
  /** One statement. */
  readonly statement: StatementColumns;
  readonly entity: TermId;
  readonly isVisible: boolean;
  readonly judgedOn: 'before' | 'after';
  readonly verdict: Verdict;
}

export function refusal(
  { deed, statement, entity, isVisible, judgedOn, verdict }: RefusedCase,
  nameOf: (id: TermId) => string,
): Refusal {
  const triple = [statement.subject, statement.predicate, statement.object].map(([id]) => nameOf(id)).join(' ');
  const message = `You may not ${deed} ${isVisible ? `the statement ${triple}` : 'a statement that is hidden from you'}. Nothing was written.`;
  return new Refusal(
    message,
    `${reasonOf(verdict)} for ${triple}, with ?entity ${nameOf(entity)}, on the graph ${judgedOn} the write.`,
  );
}

function reasonOf(verdict: Verdict): string {
  switch (verdict.kind) {
    case 'denied':
      return verdict.hasFailed
        ? `Denied by ${verdict.rule.name}, which failed`
        : `Denied by ${verdict.rule.name}, which holds`;
    case 'undecided':
      return `No rule allows writing: ${verdict.rule.name} failed, and no other holds`;
    default:
      return 'No rule allows writing: none of those for these roles holds';
  }
}

import type { Statement } from '../../core/terms/statement.js';
import { isLiteralId, type TermId } from '../../core/terms/term-id.js';
import { statementsById } from '../nodes/lookups.js';
import { deletedStatement } from '../nodes/nodes.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { reversed, takeSteps, type Walk, type WalkArguments, walkOf } from './walk.js';

/** A breadth-first search from one end of the path. */
class Search {
  /** How each node was first reached. */
  readonly steps = new Map<TermId, { readonly from: TermId; readonly statement: TermId }>();
  frontier: TermId[];

  constructor(
    private readonly walk: Walk,
    readonly origin: TermId,
  ) {
    this.frontier = [origin];
  }

  hasReached(node: TermId): boolean {
    return node === this.origin || this.steps.has(node);
  }

  /** Goes one hop further, and gives a node that the other search has reached too, if there is one. */
  async advanceTowards(other: Search): Promise<TermId | undefined> {
    const next: TermId[] = [];
    await takeSteps(this.walk, this.frontier, (from, to, statement) => {
      if (this.hasReached(to) || (isLiteralId(to) && to !== other.origin)) return;
      this.steps.set(to, { from, statement });
      next.push(to);
    });
    this.frontier = next;
    return next.find((node) => other.hasReached(node));
  }

  statementsBackFrom(node: TermId): TermId[] {
    const statements: TermId[] = [];
    for (let step = this.steps.get(node); step; step = this.steps.get(step.from)) statements.push(step.statement);
    return statements;
  }
}

export async function shortestPath(
  args: { from: string; to: string } & WalkArguments & Optional<{ maxHops: number }>,
  scope: Scope,
): Promise<Statement[] | null> {
  const maxHops = notNegative(args.maxHops ?? Number.POSITIVE_INFINITY, 'maxHops');
  const ids = await scope.ids();
  const walk = await walkOf(args, scope);
  const { terms } = walk.reader.snapshot;
  const forward = new Search(walk, terms.idOf(ids.term(args.from, 'from')));
  const backward = new Search(reversed(walk), terms.idOf(ids.term(args.to, 'to')));
  if (forward.origin === backward.origin) return [];

  for (let hops = 0; hops < maxHops && forward.frontier.length > 0 && backward.frontier.length > 0; hops++) {
    const [smaller, larger] =
      forward.frontier.length <= backward.frontier.length ? [forward, backward] : [backward, forward];
    const meeting = await smaller.advanceTowards(larger);
    if (meeting === undefined) continue;
    const path = [...forward.statementsBackFrom(meeting).reverse(), ...backward.statementsBackFrom(meeting)];
    const statementIds = path.map((id) => terms.termOf(id));
    const statements = await statementsById(walk.reader, statementIds);
    return statementIds.map((id) => statements.get(id) ?? deletedStatement(id));
  }
  return null;
}

import type { Budget } from '../../core/runtime/budget.js';
import { append, unique } from '../../core/runtime/collections.js';
import { type Column, isLiteralId, type TermId } from '../../core/terms/term-id.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import { findStatements } from '../../storage/find-statements.js';
import type { Revision } from '../../storage/log/commit-log.js';
import type { Transition } from '../../storage/log/transition.js';
import type { GraphReader } from '../../storage/store.js';

const BYTES_PER_REVISION = 150;
const BYTES_PER_ENTRY = 150;

/** The commits that follow `after`, up to and with `latest`. */
export interface CommitRange {
  readonly after: number;
  readonly latest: number;
}

/** The commits from `from` to `to`, both included. */
interface Period {
  readonly from: number;
  readonly to: number;
}

/** A node or a statement, for a period in which what is said about it belongs in the history of a root. */
interface Member extends Period {
  readonly root: number;
  readonly id: TermId;
  /** Whether its own changes have yet to be noted. Those of a statement that was reached by its subject have been. */
  readonly isUnvisited: boolean;
}

/**
 * For each node, the changes to its statements, to their annotations and so on, in no
 * order. A unit counts as an annotation of its statement. The walk makes a few store calls for each level.
 */
export async function transitionsAbout(
  nodes: readonly TermId[],
  { after, latest }: CommitRange,
  graph: GraphReader,
  budget: Budget,
): Promise<Transition[][]> {
  if (after >= latest) return nodes.map(() => []);
  const child = budget.child();
  return new HistoryWalk(graph, { from: after + 1, to: latest }, child).run(nodes).finally(() => child.releaseAll());
}

class HistoryWalk {
  readonly #revisions = new Map<TermId, readonly Revision[]>();
  readonly #seen = new Set<string>();
  #found: Transition[][] = [];
  #next: Member[] = [];

  constructor(
    private readonly graph: GraphReader,
    private readonly period: Period,
    private readonly budget: Budget,
  ) {}

  async run(nodes: readonly TermId[]): Promise<Transition[][]> {
    this.#found = nodes.map(() => []);
    for (const [root, id] of nodes.entries()) this.#reach({ ...this.period, root, id, isUnvisited: true });
    while (this.#next.length > 0) await this.#visit(this.#next.splice(0));
    return this.#found;
  }

  async #visit(members: readonly Member[]): Promise<void> {
    const ids = Float64Array.from(unique(members.map(({ id }) => id)));
    const of = this.graph.terms.idOf(KGSQL.of);
    const [about, links] = await Promise.all([
      this.#statementsWith('subject', { subject: ids }),
      this.#statementsWith('object', { object: ids, predicate: new Float64Array(ids.length).fill(of) }),
    ]);
    const own = members.filter(({ id, isUnvisited }) => isUnvisited && !isLiteralId(id)).map(({ id }) => id);
    await this.#load([own, ...about.values(), ...links.values()].flat());

    for (const member of members) {
      if (this.budget.shouldPause()) await this.budget.pause();
      if (member.isUnvisited) this.#note(member, member.id, () => true);
      for (const id of about.get(member.id) ?? []) {
        if (this.budget.shouldPause()) await this.budget.pause();
        for (const period of this.#note(member, id, ({ subject }) => subject === member.id))
          this.#reach({ ...period, root: member.root, id, isUnvisited: false });
      }
      for (const link of (links.get(member.id) ?? []).flatMap((id) => this.#revisions.get(id) ?? [])) {
        const period = link.predicate === of && link.object === member.id && overlap(member, link);
        if (period) this.#reach({ ...period, root: member.root, id: link.subject, isUnvisited: true });
      }
    }
  }

  /** Notes where the statement's chosen revisions begin and end within the member's period, and gives their periods. */
  #note(member: Member, id: TermId, isChosen: (revision: Revision) => boolean): Period[] {
    const revisions = this.#revisions.get(id) ?? [];
    const periods: Period[] = [];
    const add = (commit: number, before: Revision | undefined, after: Revision | undefined): void => {
      if (commit >= member.from && commit <= member.to && this.#isNew(`${member.root} ${id} ${commit}`))
        this.#found[member.root].push({ commit, id, before, after });
    };
    for (const [index, revision] of revisions.entries()) {
      const period = isChosen(revision) && overlap(member, revision);
      if (!period) continue;
      const [previous, next] = [revisions[index - 1], revisions[index + 1]] as (Revision | undefined)[];
      add(revision.since, previous?.until === revision.since ? previous : undefined, revision);
      add(revision.until, revision, next?.since === revision.until ? next : undefined);
      const last = periods.at(-1);
      if (last?.to === period.from) periods[periods.length - 1] = { from: last.from, to: period.to };
      else periods.push(period);
    }
    return periods;
  }

  #reach(member: Member): void {
    const { root, id, from, to, isUnvisited } = member;
    if (this.#isNew(`${root} ${id} ${from} ${to} ${isUnvisited}`)) this.#next.push(member);
  }

  #isNew(key: string): boolean {
    if (this.#seen.has(key)) return false;
    this.budget.reserve(BYTES_PER_ENTRY);
    this.#seen.add(key);
    return true;
  }

  /** The ids of the statements, present or former, that have each of the given terms in a slot. */
  async #statementsWith(
    slot: 'subject' | 'object',
    given: Partial<Record<'subject' | 'predicate' | 'object', Column>>,
  ): Promise<Map<TermId, TermId[]>> {
    const found = new Map<TermId, TermId[]>();
    for (const index of [this.graph, this.graph.log.former(this.period.from - 1, this.period.to)]) {
      for await (const { statements } of findStatements(index, given)) {
        this.budget.reserve(statements.id.length * Float64Array.BYTES_PER_ELEMENT);
        for (const [row, id] of statements.id.entries()) append(found, statements[slot][row], id);
      }
    }
    for (const [term, ids] of found) found.set(term, unique(ids));
    return found;
  }

  async #load(ids: readonly TermId[]): Promise<void> {
    const missing = Float64Array.from(unique(ids).filter((id) => !this.#revisions.has(id)));
    const lists = await this.graph.log.revisionsOf(missing, this.period.from - 1, this.period.to);
    for (const [row, revisions] of lists.entries()) {
      this.budget.reserve((revisions.length + 1) * BYTES_PER_REVISION);
      this.#revisions.set(missing[row], revisions);
    }
  }
}

/** The commits of the period during which the revision held, with the one that ended it. */
function overlap({ from, to }: Period, { since, until }: Revision): Period | undefined {
  const period = { from: Math.max(from, since), to: Math.min(to, until) };
  return period.from <= period.to ? period : undefined;
}

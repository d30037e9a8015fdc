import type { Budget } from '../../../core/runtime/budget.js';
import { groupBy } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Revision } from '../../../storage/log/commit-log.js';
import type { Source } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';

const BYTES_PER_NODE = 50;

/** Finds the nodes that were once no statement's subject, between two times when they were. */
export class Rebirths {
  readonly #known = new Map<TermId, number>();

  constructor(
    private readonly graph: GraphReader,
    private readonly budget: Budget,
  ) {}

  /** For each node, the last commit that made it a subject again, or else 0. */
  async of(nodes: readonly TermId[]): Promise<ReadonlyMap<TermId, number>> {
    const unknown = nodes.filter((node) => !this.#known.has(node));
    if (unknown.length === 0) return this.#known;
    const { log } = this.graph;
    const { oldest, latest } = await log.bounds();
    const former = await idsAbout(unknown, log.former(oldest, latest));
    const present = await idsAbout([...former.subjects], this.graph);
    const lists = await log.revisionsOf(Float64Array.from(new Set([...former.ids, ...present.ids])), oldest, latest);
    const bySubject = groupBy(lists.flat(), ({ subject }) => subject);
    this.budget.reserve(unknown.length * BYTES_PER_NODE);
    for (const node of unknown)
      this.#known.set(node, former.subjects.has(node) ? lastRebirth(bySubject.get(node) ?? []) : 0);
    return this.#known;
  }
}

async function idsAbout(
  nodes: readonly TermId[],
  index: Pick<Source, 'match'>,
): Promise<Record<'ids' | 'subjects', Set<TermId>>> {
  const found = { ids: new Set<TermId>(), subjects: new Set<TermId>() };
  for await (const { statements } of findStatements(index, { subject: Float64Array.from(nodes) })) {
    for (const id of statements.id) found.ids.add(id);
    for (const subject of statements.subject) found.subjects.add(subject);
  }
  return found;
}

function lastRebirth(revisions: readonly Revision[]): number {
  let [rebirth, aliveUntil] = [0, Infinity];
  for (const [index, { since, until }] of revisions.toSorted((a, b) => a.since - b.since).entries()) {
    if (since > aliveUntil) rebirth = since;
    aliveUntil = index === 0 ? until : Math.max(aliveUntil, until);
  }
  return rebirth;
}

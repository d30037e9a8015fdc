import { LRUCache } from 'lru-cache';
import { once } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { findStatements } from '../../../storage/find-statements.js';
import { sizeOf } from '../../../storage/log/commit-log.js';
import type { ConstantPattern } from '../../../storage/source.js';
import type { GraphReader } from '../../../storage/store.js';
import type { Algebra } from '../../algebra/algebra.js';
import { call, constant, filter, join, oneOf, pattern, union, variable } from '../../algebra/build.js';
import type { Context } from '../../evaluate/context.js';
import { planQuery } from '../../evaluate/execution.js';
import { compare, type LogPosition } from '../../history/log-watcher.js';
import type { NestingOracle } from './readable-subjects.js';

/** Past this many commits or changes, an entry is dropped in place of being brought up to date. */
const MAX_COMMITS = 32;
const MAX_CHANGES = 1024;
/** Following a statement's ties costs about as much as checking this many for being nested. */
const CHECKS_PER_FOLLOWED = 4;

const [SUBJECT, OBJECT, A, B, C] = ['subject', 'object', 'a', 'b', 'c'].map(variable);

type Entry =
  /** How many statements requests have followed down from their entities, for want of knowing. */
  | { readonly kind: 'unchecked'; readonly cost: number }
  | { readonly kind: 'flat'; readonly at: LogPosition }
  | { readonly kind: 'nested' };

/** A property, or a class. */
interface Family {
  readonly key: string;
  readonly predicate: Term;
  readonly object: Term | undefined;
}

/**
 * Remembers the properties and classes that are only ever said of entities, and never in an annotation, a unit or a list.
 * To list one of those, a user's entities are enough, and what hangs from them need not be read.
 *
 * It holds nothing of any caller's, and a stale entry could only leave a statement out, never show one. A property is
 * checked once going without has cost as much as the check, and from then on only in the changes of each commit.
 */
export class NestingCache {
  readonly #entries = new LRUCache<string, Entry>({ max: 10_000 });

  /** For a committed snapshot, which is also the source of the context. */
  at(graph: GraphReader, context: Context): NestingOracle {
    const position = once(() => positionOf(graph));
    const answers = new Map<string, Promise<boolean>>();
    return {
      mayBeNested: async (constants) => {
        const family = familyOf(constants, graph);
        if (!family) return true;
        const answer = answers.get(family.key) ?? this.#mayBeNested(family, position, graph, context);
        answers.set(family.key, answer);
        return answer;
      },
      noteCost: (constants, statements) => {
        const key = familyOf(constants, graph)?.key;
        const entry = key === undefined ? undefined : this.#entries.get(key);
        if (key && entry?.kind === 'unchecked') this.#entries.set(key, { ...entry, cost: entry.cost + statements });
      },
    };
  }

  async #mayBeNested(
    family: Family,
    position: () => Promise<LogPosition | undefined>,
    graph: GraphReader,
    context: Context,
  ): Promise<boolean> {
    const { key, predicate, object } = family;
    const entry = this.#entries.get(key) ?? { kind: 'unchecked', cost: 0 };
    if (entry.kind === 'nested') return true;
    if (entry.kind === 'unchecked') {
      const { terms } = graph;
      const [{ statements }] = await graph.estimate([
        { predicate: terms.idOf(predicate), ...(object && { object: terms.idOf(object) }) },
      ]);
      // The count starts again here, so that other requests do not make the same check meanwhile.
      const isDue = entry.cost * CHECKS_PER_FOLLOWED >= statements;
      this.#entries.set(key, isDue ? { kind: 'unchecked', cost: 0 } : entry);
      if (!isDue) return true;
    }
    const now = await position();
    if (!now || (entry.kind === 'flat' && compare(now, entry.at) < 0)) return true;
    if (entry.kind === 'flat' && compare(now, entry.at) === 0) return false;
    const suspects = entry.kind === 'flat' ? await termsWrittenBetween(entry.at, now, graph) : undefined;
    if (entry.kind === 'flat' && !suspects) {
      this.#entries.delete(key);
      return true;
    }
    const isNested = await hasRow(nestedAmong(family, suspects), context);
    this.#entries.set(key, isNested ? { kind: 'nested' } : { kind: 'flat', at: now });
    return isNested;
  }
}

function familyOf({ predicate: id, object: objectId }: ConstantPattern, { terms }: GraphReader): Family | undefined {
  const predicate = id === undefined ? undefined : terms.termOf(id);
  if (predicate === undefined || predicate === RDF.first || predicate === RDF.rest) return undefined;
  const object = predicate === RDF.type && objectId !== undefined ? terms.termOf(objectId) : undefined;
  return { key: `${predicate} ${object ?? ''}`, predicate, object };
}

/** Nothing while the latest commit is only half visible. */
async function positionOf({ log }: GraphReader): Promise<LogPosition | undefined> {
  const { latest } = await log.bounds();
  if (latest === 0) return { commit: 0, changes: 0 };
  const [commit] = await log.commits([latest]);
  return commit && { commit: latest, changes: sizeOf(commit) };
}

/** The ids and subjects of the statements that were written. Only those can have become a nested statement's subject. */
async function termsWrittenBetween(
  from: LogPosition,
  to: LogPosition,
  graph: GraphReader,
): Promise<Term[] | undefined> {
  const { log, terms } = graph;
  if (to.commit - from.commit > MAX_COMMITS || from.commit < (await log.bounds()).oldest) return undefined;
  const numbers = Array.from({ length: to.commit - from.commit + 1 }, (_, step) => from.commit + step).filter(
    (number) => number > 0,
  );
  const ids: TermId[] = [];
  for (const commit of await log.commits(numbers)) {
    if (!commit) return undefined;
    const start = commit.number === from.commit ? from.changes : 0;
    const count = sizeOf(commit) - start;
    if (ids.length + count > MAX_CHANGES) return undefined;
    const entries = count > 0 ? await log.entries(commit.number, start, count) : [];
    if (entries.length < count) return undefined;
    for (const { id } of entries) ids.push(id);
  }
  const written = new Set<TermId>();
  for await (const { statements } of findStatements(graph, { id: Float64Array.from(ids) })) {
    for (const term of [...statements.id, ...statements.subject]) written.add(term);
  }
  return Array.from(written, (id) => terms.termOf(id));
}

function nestedAmong({ predicate, object }: Family, subjects: readonly Term[] | undefined): Algebra {
  const said = pattern(SUBJECT, constant(predicate), object ? constant(object) : OBJECT);
  const members = subjects ? join([oneOf(SUBJECT.name, subjects), said]) : said;
  const annotations = join([members, pattern(A, B, C, SUBJECT)]);
  return predicate === RDF.type ? union([annotations, filter(members, call('ISLITERAL', SUBJECT))]) : annotations;
}

async function hasRow(where: Algebra, context: Context): Promise<boolean> {
  for await (const _ of (await planQuery(where, [], context, { ignoresRepeats: true })).run()) return true;
  return false;
}

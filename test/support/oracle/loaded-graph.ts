import { isMintedId } from '../../../core/terms/minted-id.js';
import type { Term } from '../../../core/terms/term.js';
import type { Engine, Result } from '../../../kgsql/api.js';
import { replaceContents, storedStatements } from '../shared-engine.js';
import { longTerm, PROLOGUE, shortTerm } from '../short-terms.js';
import type { Atom, Edge } from './model.js';

const MINTED_NAMES = [1, 3, 5, 7, 9, 11, 13, 15].map((place) => `:minted${place}`);

/** One of the oracle's graphs, loaded into a real store. Its results are converted back to the oracle's model. */
export class LoadedGraph {
  private constructor(
    private readonly engine: Engine,
    private readonly minted: ReadonlyMap<Atom, Term>,
  ) {}

  static of(engine: Engine, edges: readonly Edge[]): Promise<LoadedGraph> {
    return replaceContents(engine, async (writer) => {
      const minted = new Map(MINTED_NAMES.map((name) => [name, writer.mint()]));
      const termOf = (atom: Atom): Term => minted.get(atom) ?? longTerm(atom);
      await writer.insert(edges.map((edge) => mapParts(edge, termOf)));
      return new LoadedGraph(engine, minted);
    });
  }

  run(command: string): Promise<Result> {
    return this.engine.execute(PROLOGUE + command.replace(/:minted\d+/g, (name) => `<${this.minted.get(name)}>`));
  }

  async rows(query: string): Promise<(Atom | undefined)[][]> {
    const result = await this.run(query);
    if (result.kind === 'boolean') return [[String(result.boolean)]];
    return result.rows.map((row) => row.map((term) => term && this.atomOf(term)));
  }

  async edges(): Promise<Edge[]> {
    return (await storedStatements(this.engine)).map((statement) => mapParts(statement, (term) => this.atomOf(term)));
  }

  /** An id that was minted since the graph was loaded is compared as a blank node is. */
  private atomOf(term: Term): Atom {
    if (!isMintedId(term)) return shortTerm(term);
    return [...this.minted].find(([, id]) => id === term)?.[0] ?? `_:${term}`;
  }
}

type Parts<T> = Record<'subject' | 'predicate' | 'object' | 'id', T> & { graph: T | null };

function mapParts<From, To>(
  { subject, predicate, object, id, graph }: Parts<From>,
  convert: (part: From) => To,
): Parts<To> {
  return {
    subject: convert(subject),
    predicate: convert(predicate),
    object: convert(object),
    id: convert(id),
    graph: graph === null ? null : convert(graph),
  };
}

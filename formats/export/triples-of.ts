import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { isPart, ReifierIndex } from './reifier-index.js';
import { groups, type Scan } from './scan.js';
import type { Triple } from './triple.js';

export const NO_REIFIERS: readonly Term[] = [];

/** Statements as RDF 1.2, with a reifier only where an id is named, referred to, or tells parallel statements apart. */
export async function* triplesOf(scan: Scan): AsyncIterable<Triple[]> {
  const collector = new TripleCollector(await ReifierIndex.of(scan));
  for await (const batch of scan()) {
    for (const statement of batch) collector.add(statement);
    yield collector.take();
  }
  collector.endSubject();
  yield collector.take();
}

/** Merges the parallel statements of a triple into one `Triple`, and likewise the three that hold an unasserted one. */
class TripleCollector {
  #triples: Triple[] = [];
  #subject: Term | undefined;
  #ofTriple: Statement[] = [];
  #parts: Statement[] = [];

  constructor(private readonly index: ReifierIndex) {}

  add(statement: Statement): void {
    if (statement.subject !== this.#subject) this.endSubject();
    this.#subject = statement.subject;
    if (isPart(statement)) this.#parts.push(statement);
    else this.#addAsserted(statement);
  }

  endSubject(): void {
    if (this.#parts.length > 0) {
      const unasserted = this.index.unassertedTriple(this.#parts);
      if (unasserted) this.#triples.push(unasserted);
      else for (const part of this.#parts) this.#addAsserted(part);
      this.#parts = [];
    }
    this.#endTriple();
  }

  take(): Triple[] {
    return this.#triples.splice(0);
  }

  #addAsserted(statement: Statement): void {
    const first: Statement | undefined = this.#ofTriple[0];
    if (statement.object !== first?.object || statement.predicate !== first.predicate) this.#endTriple();
    this.#ofTriple.push(statement);
  }

  #endTriple(): void {
    if (this.#ofTriple.length === 0) return;
    for (const parallel of groups(this.#ofTriple, ({ graph }) => graph)) {
      const { subject, predicate, object, graph, id } = parallel[0];
      const isPlain = parallel.length === 1 && !this.index.idMatters(id);
      const reifiers = isPlain ? NO_REIFIERS : parallel.map((statement) => statement.id);
      this.#triples.push({ subject, predicate, object, graph, reifiers, isAsserted: true });
    }
    this.#ofTriple = [];
  }
}

import { groupBy } from '../../core/runtime/collections.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { isPart, type Scan, Survey } from './survey.js';
import type { Triple } from './triple.js';

export const NO_REIFIERS: readonly Term[] = [];

/** Statements as RDF 1.2, with a reifier only where an id is named, referred to, or tells parallel statements apart. */
export async function* triplesOf(scan: Scan): AsyncIterable<Triple[]> {
  const folder = new Folder(await Survey.of(scan));
  for await (const batch of scan()) {
    for (const statement of batch) folder.add(statement);
    yield folder.take();
  }
  folder.endSubject();
  yield folder.take();
}

/** Puts statements in the order that a `Scan` promises, and otherwise keeps the order in which they came. */
export function inScanOrder(statements: readonly Statement[]): Statement[] {
  return groups(statements, ({ subject }) => subject).flatMap((ofSubject) =>
    groups(ofSubject, ({ predicate, object }) => `${predicate} ${object}`).flat(),
  );
}

/** Folds the statements of each triple, and the parts of each unasserted one, into a `Triple`. */
class Folder {
  #triples: Triple[] = [];
  #subject: Term | undefined;
  #ofTriple: Statement[] = [];
  #parts: Statement[] = [];

  constructor(private readonly survey: Survey) {}

  add(statement: Statement): void {
    if (statement.subject !== this.#subject) this.endSubject();
    this.#subject = statement.subject;
    if (isPart(statement)) this.#parts.push(statement);
    else this.#addAsserted(statement);
  }

  endSubject(): void {
    if (this.#parts.length > 0) {
      const unasserted = this.survey.unassertedTriple(this.#parts);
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
      const isPlain = parallel.length === 1 && !this.survey.idMatters(id);
      const reifiers = isPlain ? NO_REIFIERS : parallel.map((statement) => statement.id);
      this.#triples.push({ subject, predicate, object, graph, reifiers, isAsserted: true });
    }
    this.#ofTriple = [];
  }
}

function groups(
  statements: readonly Statement[],
  keyOf: (statement: Statement) => string | null,
): (readonly Statement[])[] {
  return statements.length === 1 ? [statements] : [...groupBy(statements, keyOf).values()];
}

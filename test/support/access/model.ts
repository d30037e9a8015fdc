// What the rules mean, written again as plainly as possible, over a list of statements and with no engine.

import type { Statement } from '../../../core/terms/statement.js';
import { isBlankNode, isLiteral, type Term } from '../../../core/terms/term.js';
import { KGSQL, RDF } from '../../../core/terms/vocabulary.js';

export interface Question extends Statement {
  readonly entity: Term;
  readonly user: string | undefined;
  /** The graph that the rule looks at. */
  readonly facts: readonly Statement[];
}

/** A rule's pattern, and a function that says the same. `undefined` stands for a failure. */
export interface Condition {
  readonly where: string;
  holds(question: Question): boolean | undefined;
}

export interface ModelRule extends Condition {
  readonly effect: 'allow' | 'deny';
  readonly action: 'read' | 'write';
  readonly role: string;
}

export interface Asker {
  readonly rules: readonly ModelRule[];
  readonly user: string | undefined;
  readonly roles: readonly string[];
}

export class Model {
  readonly #byId: Map<Term, Statement>;

  constructor(readonly statements: readonly Statement[]) {
    this.#byId = new Map(statements.map((statement) => [statement.id, statement]));
  }

  ownersOf(part: Statement): Statement[] {
    const referrers = (term: Term) =>
      this.statements.filter((each) => each.object === term && each.predicate !== KGSQL.of);
    if (isLiteral(part.subject) && part.predicate === RDF.type) {
      const links = this.statements.filter((each) => each.subject === part.id && each.predicate === KGSQL.of);
      return links.flatMap(({ object }) => this.#byId.get(object) ?? []);
    }
    const chain = [...reach([part], (each) => this.#byId.get(each.subject) ?? [])];
    if (chain.at(-1)?.subject === part.id) return referrers(part.id).filter((each) => !chain.includes(each));
    return isBlankNode(part.subject) && [RDF.first, RDF.rest].includes(part.predicate) ? referrers(part.subject) : [];
  }

  entitiesOf(statement: Statement): Term[] {
    const parentsOf = (each: Statement) => [this.#byId.get(each.subject) ?? [], this.ownersOf(each)].flat();
    const ends = [...reach([statement], parentsOf)].filter((each) => parentsOf(each).length === 0);
    return ends.length > 0 ? [...new Set(ends.map(({ subject }) => subject))] : [statement.subject];
  }

  /** `facts` is the graph that the rules look at, if it is not this one. */
  readable(asker: Asker, facts = this.statements): Statement[] {
    const shown = new Set(
      this.statements.filter((statement) => {
        const verdicts = this.entitiesOf(statement).map((entity) =>
          verdictOf(asker, 'read', { ...statement, entity, facts }),
        );
        return verdicts.includes('allow') && !verdicts.includes('deny');
      }),
    );
    for (let size = -1; size !== shown.size; ) {
      size = shown.size;
      for (const statement of shown) {
        const ends = [statement.subject, statement.object].flatMap((term) => this.#byId.get(term) ?? []);
        const owners = this.ownersOf(statement);
        if (ends.some((end) => !shown.has(end)) || (owners.length > 0 && !owners.some((owner) => shown.has(owner))))
          shown.delete(statement);
      }
    }
    return [...shown];
  }

  /** `factsFor` gives the graph that the rules look at for an entity. */
  isWritable(statement: Statement, asker: Asker, factsFor: (entity: Term) => readonly Statement[]): boolean {
    return this.entitiesOf(statement).every(
      (entity) => verdictOf(asker, 'write', { ...statement, entity, facts: factsFor(entity) }) === 'allow',
    );
  }
}

function verdictOf({ rules, user, roles }: Asker, action: string, about: Omit<Question, 'user'>) {
  const held = ['anyone', ...(user === undefined ? [] : ['user']), ...roles];
  const own = rules.filter((rule) => rule.action === action && held.includes(rule.role));
  if (own.some(({ effect, holds }) => effect === 'deny' && holds({ ...about, user }) !== false)) return 'deny';
  return own.some(({ effect, holds }) => effect === 'allow' && holds({ ...about, user })) ? 'allow' : undefined;
}

export function reach<Item>(start: Item[], next: (item: Item) => Item | Item[]): Set<Item> {
  const reached = new Set(start);
  for (const item of reached) for (const other of [next(item)].flat() as Item[]) reached.add(other);
  return reached;
}

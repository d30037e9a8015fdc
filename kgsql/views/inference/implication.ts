import type { Budget } from '../../../core/runtime/budget.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { closure, type Links, neighboursOf } from './links.js';

type Lookup = (id: TermId) => ReadonlySet<TermId>;

/** How a term in one slot of a stored statement implies terms in a slot of the facts that follow. */
export interface Implication {
  /** The terms that a stored one implies. */
  readonly conclusions: Lookup;
  /** The stored terms that imply this one. */
  readonly premises: Lookup;
  /** Every stored term that implies anything. Absent if every term does, as in a hierarchy, where it implies itself. */
  readonly allPremises?: ReadonlySet<TermId>;
}

/** Subclasses or subproperties: a term implies itself and all above it. */
export interface Hierarchy extends Implication {
  readonly links: Links;
}

const BYTES_PER_SET = 200;
const BYTES_PER_MEMBER = 32;

export function hierarchy(links: Links, budget: Budget): Hierarchy {
  return {
    links,
    conclusions: memoized((id) => closure([id], links.objectsOf), budget),
    premises: memoized((id) => closure([id], links.subjectsOf), budget),
  };
}

/** The classes that a predicate implies. `links` holds domains or ranges, which pass to subproperties and superclasses. */
export function typing(links: Links, properties: Links, classes: Links, budget: Budget): Implication {
  return {
    conclusions: memoized(
      (property) =>
        closure(neighboursOf(closure([property], properties.objectsOf), links.objectsOf), classes.objectsOf),
      budget,
    ),
    premises: memoized((type) => {
      if (links.subjectsOf.size === 0) return new Set();
      return closure(neighboursOf(closure([type], classes.subjectsOf), links.subjectsOf), properties.subjectsOf);
    }, budget),
    allPremises: closure(links.objectsOf.keys(), properties.subjectsOf),
  };
}

/** The types that a statement has by its predicate: that and its superproperties, and the superclasses of them all. */
export function statementTyping(properties: Links, classes: Links, budget: Budget): Implication {
  return {
    conclusions: memoized((id) => closure(closure([id], properties.objectsOf), classes.objectsOf), budget),
    premises: memoized((id) => closure(closure([id], classes.subjectsOf), properties.subjectsOf), budget),
  };
}

export function inverse({ conclusions, premises }: Hierarchy): Implication {
  return { conclusions: premises, premises: conclusions };
}

function memoized(lookUp: Lookup, budget: Budget): Lookup {
  const known = new Map<TermId, ReadonlySet<TermId>>();
  return (id) => {
    let found = known.get(id);
    if (found === undefined) {
      found = lookUp(id);
      budget.reserve(BYTES_PER_SET + found.size * BYTES_PER_MEMBER);
      known.set(id, found);
    }
    return found;
  };
}

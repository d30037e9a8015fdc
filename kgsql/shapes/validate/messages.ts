import type { Abbreviate } from '../../../core/terms/abbreviate.js';
import { quote } from '../../../core/terms/serialize.js';
import { isIri, languageOf, type Term } from '../../../core/terms/term.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import { formatPath, type NodeKind, type Path, type Shape } from '../model.js';
import type { Failure } from './failure.js';

/** How far a message follows the reasons why a value does not conform to another shape. */
const MAX_CAUSES = 3;
const MAX_LISTED = 8;

const NODE_KINDS: Readonly<Record<NodeKind, string>> = {
  tripleTerm: 'a triple term',
  iri: 'an IRI',
  blankNode: 'a blank node',
  literal: 'a literal',
};

const BOUNDS = {
  minExclusive: 'more than',
  minInclusive: 'at least',
  maxExclusive: 'less than',
  maxInclusive: 'at most',
  lessThan: 'less than',
  lessThanOrEquals: 'at most',
} as const;

export function pathOf({ shape, predicate }: Failure, terms: TermTable): Path | undefined {
  if (predicate !== undefined) return { kind: 'predicate', predicate: terms.termOf(predicate) };
  return shape.kind === 'property' ? shape.path : undefined;
}

/** Says in plain words what is wrong, where the shape has no message of its own. */
export class Messages {
  constructor(
    private readonly terms: TermTable,
    private readonly abbreviate: Abbreviate,
    /** What a node is called. */
    private readonly nameOf: (node: TermId) => string,
  ) {}

  describe(failure: Failure, causes = MAX_CAUSES): string {
    const { constraint, cause } = failure;
    const hasOneCause = cause && causes > 0 && (constraint.kind === 'node' || constraint.kind === 'and');
    return `${this.#sentence(failure)}.${hasOneCause ? ` ${this.describe(cause, causes - 1)}` : ''}`;
  }

  #sentence(failure: Failure): string {
    const { abbreviate, nameOf } = this;
    const { constraint, focus, value, other = focus, count = 0 } = failure;
    const path = pathOf(failure, this.terms);
    const [node, property] = [nameOf(focus), path ? formatPath(path, abbreviate) : ''];
    const values = (number: number): string => `${number} ${number === 1 ? 'value' : 'values'} of ${property}`;
    const subject = path && value !== undefined ? `${node} has ${property} ${nameOf(value)}, which` : node;
    switch (constraint.kind) {
      case 'minCount':
        return `${node} needs at least ${values(constraint.count)}, and has ${count || 'none'}`;
      case 'maxCount':
        return `${node} may have at most ${values(constraint.count)}, and has ${count}`;
      case 'qualifiedMinCount':
        return `${node} needs at least ${values(constraint.count)} fitting ${this.#shapeName(constraint.shape)}, and has ${count || 'none'}`;
      case 'qualifiedMaxCount':
        return `${node} may have at most ${values(constraint.count)} fitting ${this.#shapeName(constraint.shape)}, and has ${count}`;
      case 'hasValue':
        return `${node} must ${path ? `have ${property}` : 'be'} ${abbreviate(constraint.value)}`;
      case 'uniqueLang':
        return `${node} has more than one ${property} in the language ${languageOf(this.terms.termOf(other))}`;
      case 'equals':
        return `${node} must have ${path ? `the same values of ${property} and` : 'just itself as the value of'} ${abbreviate(constraint.predicate)}, but ${nameOf(value ?? focus)} is on one side only`;
      case 'disjoint':
        return `${subject} must not be its ${abbreviate(constraint.predicate)} too`;
      case 'lessThan':
      case 'lessThanOrEquals':
        return `${subject} must be ${BOUNDS[constraint.kind]} its ${abbreviate(constraint.predicate)}, ${nameOf(other)}`;
      case 'class':
        return `${subject} is not an instance of ${abbreviate(constraint.class)}`;
      case 'datatype':
        return `${subject} is not a valid ${abbreviate(constraint.datatype)}`;
      case 'nodeKind':
        return `${subject} must be ${constraint.allowed.map((kind) => NODE_KINDS[kind]).join(' or ')}`;
      case 'minExclusive':
      case 'minInclusive':
      case 'maxExclusive':
      case 'maxInclusive':
        return `${subject} must be ${BOUNDS[constraint.kind]} ${abbreviate(constraint.bound)}`;
      case 'minLength':
      case 'maxLength':
        return `${subject} must be text of length ${constraint.length} or ${constraint.kind === 'minLength' ? 'more' : 'less'}`;
      case 'pattern':
        return `${subject} does not match the pattern ${quote(constraint.pattern)}`;
      case 'languageIn':
        return `${subject} must be in one of the languages ${listed(constraint.languages, quote)}`;
      case 'in':
        return `${subject} is not one of ${listed<Term>(constraint.values, abbreviate)}`;
      case 'not':
        return `${subject} must not fit ${this.#shapeName(constraint.shape)}`;
      case 'node':
        return `${subject} does not fit ${this.#shapeName(constraint.shape)}`;
      case 'and':
      case 'or':
      case 'xone': {
        const wanted = { and: 'all', or: 'at least one', xone: 'exactly one' }[constraint.kind];
        return `${subject} must fit ${wanted} of the shapes in sh:${constraint.kind}, and fits ${count || 'none'}`;
      }
      case 'closed':
        return `${subject} its closed shape does not allow`;
      case 'sparql': {
        const source = constraint.source ?? constraint.component;
        return `${subject} breaks ${isIri(source) ? `the constraint ${abbreviate(source)}` : 'a SPARQL constraint'}`;
      }
    }
  }

  #shapeName({ id }: Shape): string {
    return isIri(id) ? this.abbreviate(id) : 'the nested shape';
  }
}

function listed<Item>(items: readonly Item[], format: (item: Item) => string): string {
  const rest = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '';
  return `(${items
    .slice(0, MAX_LISTED)
    .map((item) => format(item))
    .join(', ')}${rest})`;
}

import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  isExecutableDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';
import { append, groupBy } from '../../core/runtime/collections.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';

/** Validation compares every pair of fields with the same response key, and every pair of fragments spread together. */
const COST_PER_COMPARISON = 4;
const COST_PER_SELECTION = 4;
const ARGUMENT_CHARACTERS_PER_COMPARISON = 8;

/** A selection set, and the fragments that were entered on the way to it. */
interface Place {
  readonly selectionSet: SelectionSetNode;
  readonly entered: readonly string[];
}

interface PlacedField {
  readonly field: FieldNode;
  readonly entered: readonly string[];
}

/** What the selection sets that merge at one place in a response hold. */
interface Merged {
  readonly fields: Map<string, PlacedField[]>;
  readonly fragments: Set<string>;
  /** Validation goes over a nested inline fragment once more for each one around it. */
  passes: number;
}

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode[]> {
  const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
  return groupBy(fragments, ({ name }) => name.value);
}

/**
 * Expands every fragment, before validation, to refuse a document that is too deep or whose validation would take
 * quadratic or exponential time. The expansion itself stops at the limit on cost.
 */
export function checkExpansion(document: DocumentNode, limits: Limits): void {
  const expansion = new Expansion(fragmentsOf(document), limits);
  for (const definition of document.definitions) {
    if (isExecutableDefinitionNode(definition))
      expansion.check([{ selectionSet: definition.selectionSet, entered: [] }], 1);
  }
}

class Expansion {
  #cost = 0;

  constructor(
    private readonly fragments: ReadonlyMap<string, readonly FragmentDefinitionNode[]>,
    private readonly limits: Limits,
  ) {}

  check(places: readonly Place[], depth: number): void {
    if (depth > this.limits.maxDepth) throw limitExceeded('maxDepth', this.limits.maxDepth);
    const merged: Merged = { fields: new Map(), fragments: new Set(), passes: 1 };
    for (const place of places) this.#merge(place, merged, 1);
    this.#charge(merged.passes * pairs(merged.fragments.size) * COST_PER_COMPARISON);
    for (const placed of merged.fields.values()) {
      this.#charge(merged.passes * comparisonsAmong(new Set(placed.map(({ field }) => field))) * COST_PER_COMPARISON);
      const below = placed.flatMap(({ field: { selectionSet }, entered }) =>
        selectionSet ? [{ selectionSet, entered }] : [],
      );
      if (below.length > 0) this.check(below, depth + 1);
    }
    // Each field is also looked for in each fragment.
    this.#charge(merged.fragments.size * merged.fields.size);
  }

  #merge({ selectionSet, entered }: Place, merged: Merged, passes: number): void {
    if (entered.length + passes > this.limits.maxNesting) throw limitExceeded('maxNesting', this.limits.maxNesting);
    merged.passes = Math.max(merged.passes, passes);
    this.#charge(passes * selectionSet.selections.length * COST_PER_SELECTION);
    for (const selection of selectionSet.selections) {
      this.#charge(ownTokensOf(selection));
      if (selection.kind === Kind.FIELD) {
        append(merged.fields, (selection.alias ?? selection.name).value, { field: selection, entered });
      } else if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.#merge({ selectionSet: selection.selectionSet, entered }, merged, passes + 1);
      } else {
        const name = selection.name.value;
        if (entered.includes(name))
          throw new GraphQLError(`Cannot spread fragment "${name}" within itself.`, { nodes: selection });
        merged.fragments.add(name);
        for (const fragment of this.fragments.get(name) ?? []) {
          this.#merge({ selectionSet: fragment.selectionSet, entered: [...entered, name] }, merged, passes);
        }
      }
    }
  }

  #charge(cost: number): void {
    this.#cost += cost;
    if (this.#cost > this.limits.maxCost) throw limitExceeded('maxCost', this.limits.maxCost);
  }
}

/** Validation goes over the arguments and directives in a fragment once for each operation that uses it. */
function ownTokensOf(selection: SelectionNode): number {
  const below = selection.kind === Kind.FRAGMENT_SPREAD ? undefined : selection.selectionSet;
  const end = below?.loc?.startToken ?? selection.loc?.endToken;
  let count = 0;
  for (let token = selection.loc?.startToken; token && token !== end; token = token.next ?? undefined) count++;
  return count;
}

function pairs(count: number): number {
  return (count * (count - 1)) / 2;
}

/** Comparing two fields prints the arguments of both. */
function comparisonsAmong(fields: ReadonlySet<FieldNode>): number {
  let characters = 0;
  for (const field of fields) for (const { loc } of field.arguments ?? []) characters += loc ? loc.end - loc.start : 0;
  return pairs(fields.size) + ((fields.size - 1) * characters) / ARGUMENT_CHARACTERS_PER_COMPARISON;
}

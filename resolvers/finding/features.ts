import { groupBy } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import { distinct, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import { compare } from '../../kgsql/functions/comparison.js';
import { valueOfTerm } from '../../kgsql/functions/value.js';
import { sortedTerms } from '../nodes/term-order.js';

/** A variable of a shape. `first` and `second` are predicates, and `link` is a statement id. */
export type Part = 'node' | 'first' | 'second' | 'value' | 'other' | 'link';

/** A path from a node to a value. Each pattern is a subject, a predicate, an object and optionally a statement id. */
export type Shape = readonly (readonly [Part, Part, Part, Part?])[];

/** The simplest first. */
const SHAPES: readonly Shape[] = [
  [['node', 'first', 'value']],
  [['other', 'first', 'value', 'node']],
  [['value', 'first', 'other', 'node']],
  [['value', 'first', 'node']],
  [
    ['node', 'first', 'other', 'link'],
    ['link', 'second', 'value'],
  ],
  [
    ['node', 'first', 'other'],
    ['other', 'second', 'value'],
  ],
];

/** A condition that a query can put on a node, such as having a property with a certain value. */
export interface Feature {
  readonly shape: Shape;
  /** If there is no `value`, any value matches. */
  readonly constants: Readonly<Partial<Record<Part, Term | undefined>>>;
  readonly bound?: { readonly operator: '>=' | '<='; readonly number: Term };
  /** The examples that have it. */
  readonly nodes: ReadonlySet<Term>;
}

/** The features of the examples, the simplest first, in an order that is the same on every store. */
export async function featuresOf(
  reader: Reader,
  wanted: readonly Term[],
  unwanted: readonly Term[],
): Promise<Feature[]> {
  const features: Feature[] = [];
  const variables: Part[] = ['first', 'second', 'value', 'node'];
  for (const shape of SHAPES) {
    const patterns = shape.map(([subject, predicate, object, id]) =>
      pattern(variable(subject), variable(predicate), variable(object), id && variable(id)),
    );
    const input = distinct(join([oneOf('node', [...wanted, ...unwanted]), ...patterns]), variables);
    const keys = variables.map((name) => ({ expression: variable(name), descending: false }));
    // Federated sources count, as they will when the query is run.
    const rows = (await reader.select({ kind: 'orderBy', input, keys }, variables)) as Term[][];
    for (const route of groupBy(rows, ([first, second]) => `${first} ${second}`).values()) {
      if (reader.budget.shouldPause()) await reader.budget.pause();
      const [[first, second]] = route;
      for (const [value, own] of groupBy(route, (row) => row[2])) {
        features.push({ shape, constants: { first, second, value }, nodes: nodesOf(own) });
      }
      features.push({ shape, constants: { first, second }, nodes: nodesOf(route) });
      for (const range of rangesOf(route, wanted)) features.push({ shape, constants: { first, second }, ...range });
    }
  }
  return features;
}

function nodesOf(rows: readonly Term[][]): Set<Term> {
  return new Set(rows.map((row) => row[3]));
}

/** The tightest lower and upper bounds that each wanted node meets with some number. The rows ascend by value. */
function rangesOf(route: readonly Term[][], wanted: readonly Term[]): Pick<Feature, 'bound' | 'nodes'>[] {
  const numeric = route.filter(([, , value]) => valueOfTerm(value).kind === 'number');
  const byNode = groupBy(numeric, (row) => row[3]);
  const numbers = wanted.map((node) => byNode.get(node)?.map(([, , value]) => value) ?? []);
  if (numbers.some((own) => own.length === 0)) return [];
  const [least] = sortedTerms(numbers.map((own) => own[own.length - 1]));
  const [greatest] = sortedTerms(numbers.map(([smallest]) => smallest)).toReversed();
  const order = (value: Term, number: Term): number =>
    compare(valueOfTerm(value), valueOfTerm(number), 'kgsql') ?? Number.NaN;
  return [
    { bound: { operator: '>=', number: least }, nodes: nodesOf(numeric.filter((row) => order(row[2], least) >= 0)) },
    {
      bound: { operator: '<=', number: greatest },
      nodes: nodesOf(numeric.filter((row) => order(row[2], greatest) <= 0)),
    },
  ];
}

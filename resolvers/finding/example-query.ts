import { badInput } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import { RDF } from '../../core/terms/vocabulary.js';
import type { Optional } from '../request/batch.js';
import type { Ids } from '../request/ids.js';
import type { Scope } from '../request/scope.js';
import { type Feature, featuresOf, type Part } from './features.js';

export interface ExampleQuery {
  readonly query?: string;
  readonly reason?: string;
}

/** If no unwanted nodes are given, the query tests at most this many of the values that the wanted nodes share. */
const MAX_SHARED_VALUES = 3;

export async function queryByExample(
  args: { wanted: string[] } & Optional<{ unwanted: string[] }>,
  scope: Scope,
): Promise<ExampleQuery> {
  const ids = await scope.ids();
  const wanted = ids.terms(args.wanted, 'wanted');
  const unwanted = new Set(ids.terms(args.unwanted ?? [], 'unwanted'));
  if (wanted.length === 0) throw badInput('"wanted" needs at least one node.', { argument: 'wanted' });
  const conflict = wanted.find((node) => unwanted.has(node));
  if (conflict) return { reason: `None found: ${ids.abbreviate(conflict)} is both wanted and unwanted.` };

  const features = await featuresOf(await scope.reader(), wanted, [...unwanted]);
  const shared = features.filter(({ nodes }) => wanted.every((node) => nodes.has(node)));
  if (shared.length === 0) return { reason: 'None found: the wanted nodes have no property in common.' };

  const isWanted = new Set(wanted);
  const onlyUnwanted = features.filter(({ nodes }) => ![...nodes].some((node) => isWanted.has(node)));
  const required = new Set(startingFeatures(shared, unwanted.size > 0));
  for (const node of unwanted) if ([...required].some(({ nodes }) => !nodes.has(node))) unwanted.delete(node);
  for (const feature of await ruleOut(unwanted, shared, false, scope)) required.add(feature);
  const forbidden = await ruleOut(unwanted, onlyUnwanted, true, scope);
  const [inseparable] = unwanted;
  if (inseparable) {
    return {
      reason: `None found: nothing within two statements tells ${ids.abbreviate(inseparable)} from the wanted nodes.`,
    };
  }
  return { query: queryText(required.size > 0 ? [...required] : [shared[0]], forbidden, ids) };
}

/** A shared class belongs in the query even where it rules nothing out: people expect more of the same kind. */
function startingFeatures(shared: readonly Feature[], hasUnwanted: boolean): Feature[] {
  const values = shared.filter(({ shape, constants }) => shape === shared[0].shape && constants.value);
  const types = values.filter(({ shape, constants }) => constants.first === RDF.type && shape[0][0] === 'node');
  return hasUnwanted ? types.slice(0, 1) : [...new Set([...types, ...values])].slice(0, MAX_SHARED_VALUES);
}

/** Greedy set cover: keeps choosing the feature that excludes the most nodes, and removes those from `unwanted`. */
async function ruleOut(
  unwanted: Set<Term>,
  features: readonly Feature[],
  isForbidden: boolean,
  { budget }: Scope,
): Promise<Feature[]> {
  const chosen: Feature[] = [];
  while (unwanted.size > 0) {
    let best: { feature: Feature; nodes: Term[] } | undefined;
    for (const feature of features) {
      if (budget.shouldPause()) await budget.pause();
      const nodes = [...unwanted].filter((node) => feature.nodes.has(node) === isForbidden);
      if (nodes.length > (best?.nodes.length ?? 0)) best = { feature, nodes };
    }
    if (!best) break;
    chosen.push(best.feature);
    for (const node of best.nodes) unwanted.delete(node);
  }
  return chosen;
}

function queryText(required: readonly Feature[], forbidden: readonly Feature[], ids: Ids): string {
  const lines = [
    ...required.map((feature, index) => featureText(feature, index + 1, ids)),
    ...forbidden.map(
      (feature, index) => `FILTER NOT EXISTS { ${featureText(feature, required.length + index + 1, ids)} }`,
    ),
  ];
  return `SELECT DISTINCT ?node WHERE {\n${lines.map((line) => `  ${line}\n`).join('')}}`;
}

function featureText({ shape, constants, bound }: Feature, number: number, ids: Ids): string {
  const format = (part: Part): string => {
    const term = constants[part];
    if (term !== undefined) return ids.abbreviate(term);
    return part === 'node' ? '?node' : `?${part}${number}`;
  };
  const patterns = shape.map(([subject, predicate, object, id]) => {
    const verb = id ? `[${format(id)} ${format(predicate)}]` : format(predicate);
    return `${format(subject)} ${verb} ${format(object)} .`;
  });
  const value = format('value');
  const filters = bound
    ? [`FILTER (isNumeric(${value}) && ${value} ${bound.operator} ${ids.abbreviate(bound.number)})`]
    : [];
  return [...patterns, ...filters].join(' ');
}

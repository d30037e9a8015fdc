import { request } from './client.js';
import { ITEM, type Item, isLabelling, isStatement, RDF_TYPE, type Statement, selectEach } from './items.js';

export interface GraphSummary {
  readonly statementCount: number;
  readonly hasExampleGraph: boolean;
  /** A few statements of each of the first properties. */
  readonly sample: readonly Statement[];
}

interface Page<Member> {
  readonly nodes: Member[];
}

const MAX_STATEMENTS = 12;
const MAX_HOPS = 2;
const LINKS = `
  outgoing(first: 6) { nodes { ...Item } }
  incoming(first: 3) { nodes { ...Item } }`;

/** Reads only first pages and a stored count, so a large graph answers as soon as a small one. */
export async function fetchGraphSummary(signal: AbortSignal): Promise<GraphSummary> {
  const { statements, example, types } = await request<{
    statements: { totalCount: number };
    example: object | null;
    types: Page<{ instances: Page<Item> }>;
  }>(
    `query Census {
      statements { totalCount }
      example: statement(id: ":shipment1") { id }
      types(kind: PROPERTY, first: 40) { nodes { instances(first: 2) { nodes { ...Item } } } }
    } ${ITEM}`,
    {},
    signal,
  );
  const sample = types.nodes.flatMap(({ instances }) => instances.nodes).filter(isStatement);
  return { statementCount: statements.totalCount, hasExampleGraph: example !== null, sample };
}

/** The statements around the most interesting one of the sample, and more of the sample if those are few. */
export async function overviewOf({ sample }: GraphSummary, signal: AbortSignal): Promise<Statement[]> {
  const ranked = sample.toSorted((left, right) => interestOf(right) - interestOf(left));
  const chosen = new Map<string, Statement>();
  const reached = new Set<string>();
  let frontier: string[] = [];

  const choose = (item: Item): void => {
    if (item.kind !== 'Literal' && !reached.has(item.id)) frontier.push(item.id);
    reached.add(item.id);
    if (!isStatement(item) || chosen.has(item.id)) return;
    chosen.set(item.id, item);
    choose(item.subject);
    choose(item.object);
  };
  const chooseUpTo = (limit: number, statements: readonly Statement[]): void => {
    for (const statement of statements) if (chosen.size < limit) choose(statement);
  };

  chooseUpTo(1, ranked);
  for (let hop = 0; hop < MAX_HOPS && chosen.size < MAX_STATEMENTS; hop++) {
    const nodes = await selectEach<Record<string, Page<Statement>>>(frontier, LINKS, signal);
    const links = nodes.flatMap(({ outgoing, incoming }) => [...outgoing.nodes, ...incoming.nodes]);
    frontier = [];
    chooseUpTo(
      MAX_STATEMENTS,
      links.filter((link) => interestOf(link) > 0).sort((left, right) => interestOf(right) - interestOf(left)),
    );
  }
  chooseUpTo(MAX_STATEMENTS / 2, ranked);
  return [...chosen.values()];
}

/** Statements about statements score highest, then links between resources. Labels and classes show on the nodes. */
function interestOf(item: Item): number {
  if (!isStatement(item)) return item.kind === 'Literal' ? 0 : 1;
  if (isLabelling(item) || item.predicate.iri === RDF_TYPE) return 0;
  return 1 + interestOf(item.subject) + interestOf(item.object);
}

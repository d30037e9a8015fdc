import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { textOf } from '../../../core/terms/term.js';
import { run } from '../../support/commands.js';
import { Example } from '../../support/examples.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { shortTerm } from '../../support/short-terms.js';

const NODES = 7;
const MODES = ['SHORTEST', 'ALL SHORTEST', 'CHEAPEST', 'ALL'] as const;

const anyNode = fc.nat(NODES - 1).map((number) => `:n${number}`);
const anyEdge = fc.record({ from: anyNode, to: anyNode, cost: fc.constantFrom(0, 0, 0.5, 1, 2, 7), trust: fc.nat(9) });
const anyEnd = fc.option(anyNode, { nil: undefined, freq: 3 });
const anyQuestion = fc.record({
  max: fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined, freq: 2 }),
  leastTrust: fc.nat(3),
  isUndirected: fc.boolean(),
  /** The rows that the search is joined with. Either end may be unbound in each. */
  rows: fc.array(fc.tuple(anyEnd, anyEnd), { minLength: 1, maxLength: 4 }),
  shape: fc.constantFrom('rows', 'rows', 'terms', 'cycles', 'many ends', 'many starts'),
});

type Edge = typeof anyEdge extends fc.Arbitrary<infer Value> ? Value & { id: string } : never;
type Question = typeof anyQuestion extends fc.Arbitrary<infer Value> ? Value : never;

interface Walk {
  readonly from: string;
  readonly to: string;
  readonly length: number;
  readonly cost: number;
  readonly text: string;
}

/** Every path that repeats no node but its first, by trying every step. */
function enumerate(edges: readonly Edge[], { max = Infinity, leastTrust, isUndirected }: Question): Walk[] {
  const trusted = edges.filter(({ trust }) => trust >= leastTrust);
  const reversed = trusted
    .filter(({ from, to }) => from !== to)
    .map((edge) => ({ ...edge, from: edge.to, to: edge.from }));
  const steps = isUndirected ? [...trusted, ...reversed] : trusted;
  const walks: Walk[] = [];
  const extend = (taken: Edge[]): void => {
    const [{ from }, { to }] = [taken[0], taken.at(-1)!];
    const text = [from, ...taken.map((step) => step.to), ...taken.map(({ id }) => id)].join(' ');
    walks.push({ from, to, text, length: taken.length, cost: taken.reduce((sum, { cost }) => sum + cost, 0) });
    if (to === from || taken.length === max) return;
    for (const step of steps)
      if (step.from === to && taken.every((each) => each.to !== step.to)) extend([...taken, step]);
  };
  for (const step of steps) extend([step]);
  return walks;
}

/** The paths between one pair of ends that the mode may give. */
function bestOf(walks: readonly Walk[], mode: string): readonly Walk[] {
  const least = (some: readonly Walk[], key: 'cost' | 'length') => {
    const minimum = Math.min(...some.map((walk) => walk[key]));
    return some.filter((walk) => walk[key] === minimum);
  };
  return mode === 'ALL' ? walks : least(mode === 'CHEAPEST' ? least(walks, 'cost') : walks, 'length');
}

function rowsOf({ shape, rows }: Question): Question['rows'] {
  const others = Array.from({ length: 40 }, (_, number) => `:n${number + 1}`);
  if (shape === 'many ends') return others.map((end) => [rows[0][0] ?? ':n1', end]);
  if (shape === 'many starts') return others.map((start) => [start, rows[0][1] ?? ':n1']);
  if (shape === 'cycles') return rows.map(([start]) => [start, start]);
  return shape === 'terms' ? rows.slice(0, 1) : rows;
}

function queryOf(question: Question, mode: string): string {
  const { max, leastTrust, isUndirected, shape } = question;
  const rows = rowsOf(question);
  const table = rows.map(([start = 'UNDEF', end = 'UNDEF'], row) => `(${row} ${start} ${end})`).join(' ');
  const [from = '?a', to = '?b'] = shape === 'terms' ? rows[0] : shape === 'cycles' ? ['?a', '?a'] : [];
  const edge = isUndirected ? '{ ?a [?e :to] ?b } UNION { ?b [?e :to] ?a }' : '?a [?e :to] ?b .';
  return `SELECT ?row ?a ${to === '?a' ? '(?a AS ?end)' : '?b'} ?p (length(?p) AS ?length) (cost(?p) AS ?cost) {
    VALUES (?row ?a ?b) { ${table} } ${mode} PATH ?p FROM ${from} TO ${to}
    VIA ?a ?e ?b { ${edge} ?e :cost ?c ; :trust ?t FILTER(?t >= ${leastTrust}) } COST ?c ${max ? `MAX ${max}` : ''} }`;
}

describe('Path search on random graphs', () => {
  const engine = sharedEngine();

  async function check(edges: readonly Edge[], question: Question, mode: string): Promise<void> {
    const walks = enumerate(edges, question).filter(({ from, to }) => question.shape !== 'cycles' || from === to);
    const allowed = new Map<string, Walk[]>();
    for (const [row, [start, end]] of rowsOf(question).entries()) {
      for (const walk of walks.filter(({ from, to }) => from === (start ?? from) && to === (end ?? to))) {
        const key = `${row} ${walk.from} ${walk.to}`;
        allowed.set(key, [...(allowed.get(key) ?? []), walk]);
      }
    }
    const query = queryOf(question, mode);
    const found = (await run(engine(), query)).rows.map(([row, start, end, path, length, cost]) => {
      const { nodes, statements } = JSON.parse(textOf(path!));
      const text = [...nodes, ...statements].map(shortTerm).join(' ');
      const key = [row!, start!, end!].map(shortTerm).join(' ');
      return { key, line: `${key}: ${text}, ${textOf(length!)} for ${Number(textOf(cost!))}` };
    });
    const expected = [...allowed].flatMap(([key, between]) =>
      bestOf(between, mode).map(({ text, length, cost }) => `${key}: ${text}, ${length} for ${cost}`),
    );
    const lines = found.map(({ line }) => line);
    if (mode.startsWith('ALL')) return expect(lines.sort(), query).toEqual(expected.sort());
    expect(found.map(({ key }) => key).sort(), query).toEqual([...allowed.keys()].sort());
    expect(
      lines.filter((line) => !expected.includes(line)),
      query,
    ).toEqual([]);
  }

  it('agrees with a naive enumeration', FUZZ_OPTIONS, async () => {
    const graphs = fc.array(anyEdge, { minLength: 6, maxLength: 14 });
    const property = fc.asyncProperty(
      graphs,
      fc.array(anyQuestion, { minLength: 3, maxLength: 3 }),
      async (plain, questions) => {
        const edges = plain.map((edge, index) => ({ ...edge, id: `:e${index}` }));
        const triples = edges.map(
          ({ from, id, to, cost, trust }) => `${from} [${id} :to] ${to} . ${id} :cost ${cost} ; :trust ${trust}`,
        );
        await Example.after(engine(), `INSERT DATA { ${triples.join(' . ')} }`);
        for (const question of questions) for (const mode of MODES) await check(edges, question, mode);
      },
    );
    await fc.assert(property, fuzzParameters({ embedded: 15, neo4j: 3 }));
  });
});

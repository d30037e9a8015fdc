import type { Conjunct, Conjunction, Ranking } from '../../conjunction.js';
import { DEFAULT_GRAPH, type TermTable } from '../../term-id.js';
import { NO_KEY } from '../keys.js';
import type { Query } from '../runner.js';
import { clausesFor, variablesBoundBy } from './clauses.js';
import { SPARE_ROWS } from './ranking.js';
import { Symbols } from './symbols.js';

interface ConjunctionQuery extends Query {
  /** The rows are in the order of the ranking. */
  readonly isRanked: boolean;
}

/** One query for a whole conjunction. Its rows hold the wanted keys, the given row, and any tally and rank. */
export function conjunctionQuery(conjunction: Conjunction, terms: TermTable): ConjunctionQuery {
  const { wanted, best, expected } = conjunction;
  const symbols = new Symbols(terms);
  const clauses = solutionClauses(conjunction, symbols);
  const certain = new Set(conjunction.parts.filter(({ kind }) => kind === 'pattern').flatMap(variablesBoundBy));
  const fields = wanted.map((each) =>
    certain.has(each) ? symbols.key(each) : `coalesce(${symbols.key(each)}, '${NO_KEY}')`,
  );
  fields.push('row');
  if (isTallied(conjunction)) fields.push('count(*)');

  const rank = best && rankOf(best, symbols);
  const limit = rank ? best.count + SPARE_ROWS : conjunction.limit;
  clauses.push(`RETURN ${fields.join(', ')}${rank ? `, ${rank} AS rank ORDER BY rank DESC` : ''}`);
  if (limit !== undefined) clauses.push('LIMIT $limit');
  return {
    text: clauses.join('\n'),
    parameters: { ...symbols.parameters, limit: BigInt(Math.min(limit ?? 0, Number.MAX_SAFE_INTEGER)) },
    expectedRows: rank ? best.count : expected,
    isRanked: Boolean(rank),
  };
}

export function isTallied({ tallied = false, repeatsMatter }: Conjunction): boolean {
  return tallied && repeatsMatter;
}

function solutionClauses(conjunction: Conjunction, symbols: Symbols): string[] {
  const { parts, given, wanted, repeatsMatter, best } = conjunction;
  noteComparedNumbers(parts, symbols);
  if (typeof best?.by === 'number') symbols.compared.add(best.by);
  const scope = {
    outer: new Set<number>(),
    given: new Set(given.keys()),
    kept: ['row'],
    wanted: new Set(wanted),
    repeatsMatter,
  };
  // If all that matters is whether a row has a solution, its first is enough.
  const isTest = wanted.length === 0 && !repeatsMatter;
  return [givenRows(conjunction, symbols), ...clausesFor(isTest ? [{ kind: 'exists', parts }] : parts, scope, symbols)];
}

/** Higher is better. What is no number could belong anywhere, so it is put first, where it is sure to be read. */
function rankOf({ by, descending }: Ranking, symbols: Symbols): string | undefined {
  const sign = descending ? '' : '-';
  if (by === 'repeats') return `${sign}count(*)`;
  return symbols.numbered.has(by) ? `coalesce(${sign}${symbols.number(by)}, Infinity)` : undefined;
}

function givenRows({ size, given }: Conjunction, symbols: Symbols): string {
  if (size === 1 && given.size === 0) return 'WITH 0 AS row';
  const columns = [...given].map(([variable, column]) => {
    if (column.includes(DEFAULT_GRAPH)) symbols.maybeDefaultGraph.add(variable);
    return `${symbols.keys(column.subarray(0, size))}[row] AS ${symbols.key(variable)}`;
  });
  return `UNWIND range(0, ${symbols.parameter(BigInt(size - 1))}) AS row\nWITH ${['row', ...columns].join(', ')}`;
}

function noteComparedNumbers(parts: readonly Conjunct[], symbols: Symbols): void {
  for (const part of parts) {
    if ('parts' in part) noteComparedNumbers(part.parts, symbols);
    if (part.kind !== 'narrowing') continue;
    for (const { variable, relation } of part.comparisons) if (relation !== 'contains') symbols.compared.add(variable);
  }
}

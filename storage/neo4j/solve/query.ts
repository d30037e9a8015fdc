import { DEFAULT_GRAPH, type TermTable } from '../../../core/terms/term-id.js';
import type { Conjunct, Conjunction } from '../../conjunction.js';
import type { Query } from '../connection/runner.js';
import { NO_KEY } from '../keys.js';
import { clausesFor, variablesBoundBy } from './clauses.js';
import { markNumeric } from './filters.js';
import { type Packing, packedClauses, packingFor } from './packing.js';
import { MAX_TIES, rankOf } from './ranking.js';
import { type Shortlist, shortlistClauses } from './shortlist.js';
import { Symbols } from './symbols.js';

interface ConjunctionQuery extends Query {
  /** The rows are in the order of the ranking. */
  readonly isRanked: boolean;
  /** The field, if any, that holds a list of keys: one for each solution that the row stands for. */
  readonly packedField: number | undefined;
}

/** One query for a whole conjunction. A row has the wanted keys, then any input position, repeat count and rank. */
export function conjunctionQuery(conjunction: Conjunction, terms: TermTable, shortlist?: Shortlist): ConjunctionQuery {
  const { parts, wanted, best, expected } = conjunction;
  const symbols = new Symbols(terms);
  markVariableUses(parts, symbols);
  markNumeric(best?.provided ?? [], symbols);
  if (typeof best?.by === 'number') symbols.comparedAsNumber.add(best.by);
  const clauses = shortlist ? shortlistClauses(shortlist, symbols) : inputRowClauses(conjunction, symbols);
  const packing = packingFor(conjunction);
  clauses.push(...solutionClauses(conjunction, packing, symbols));

  const certain = new Set(parts.filter(({ kind }) => kind !== 'optional').flatMap(variablesBoundBy));
  const fields = wanted.map((each) =>
    certain.has(each) ? symbols.key(each) : `coalesce(${symbols.key(each)}, '${NO_KEY}')`,
  );
  if (hasInputRows(conjunction)) fields.push('row');
  if (countsRepeats(conjunction)) fields.push('count(*)');

  const rank = best && rankOf(best, symbols);
  const limit = rank ? best.count + MAX_TIES : conjunction.limit;
  clauses.push(`RETURN ${fields.join(', ') || 'true'}${rank ? `, ${rank} AS rank ORDER BY rank DESC` : ''}`);
  if (limit !== undefined) clauses.push('LIMIT $limit');
  return {
    text: clauses.join('\n'),
    parameters: {
      ...symbols.parameters,
      limit: BigInt(Math.min(limit ?? 0, Number.MAX_SAFE_INTEGER)),
      shortlist: BigInt(shortlist?.length ?? 0),
    },
    expectedRows: rank ? best.count : expected,
    isRanked: Boolean(rank),
    packedField: packing && wanted.indexOf(packing.variable),
  };
}

export function countsRepeats({ countRepeats = false, repeatsMatter }: Conjunction): boolean {
  return countRepeats && repeatsMatter;
}

/** False if the conjunction is joined with nothing, that is, with one empty row. */
export function hasInputRows({ size, given }: Conjunction): boolean {
  return size > 1 || given.size > 0;
}

function solutionClauses(conjunction: Conjunction, packing: Packing | undefined, symbols: Symbols): string[] {
  const { parts, given, wanted, repeatsMatter } = conjunction;
  const scope = {
    given: new Set(given.keys()),
    kept: hasInputRows(conjunction) ? ['row'] : [],
    wanted: new Set(wanted),
    repeatsMatter,
  };
  if (packing) return packedClauses(conjunction, packing, scope, symbols);
  // If all that matters is whether a row has a solution, its first is enough.
  const isExistenceTest = wanted.length === 0 && !repeatsMatter;
  return clausesFor(isExistenceTest ? [{ kind: 'exists', parts }] : parts, scope, symbols);
}

function inputRowClauses(conjunction: Conjunction, symbols: Symbols): string[] {
  if (!hasInputRows(conjunction)) return [];
  const { size, given } = conjunction;
  const columns = [...given].map(([variable, column]) => {
    if (column.includes(DEFAULT_GRAPH)) symbols.maybeDefaultGraph.add(variable);
    return `${symbols.keys(column.subarray(0, size))}[row] AS ${symbols.key(variable)}`;
  });
  return [`UNWIND range(0, ${symbols.parameter(BigInt(size - 1))}) AS row`, `WITH ${['row', ...columns].join(', ')}`];
}

function markVariableUses(parts: readonly Conjunct[], symbols: Symbols): void {
  for (const part of parts) {
    if (part.kind === 'filter') {
      markNumeric(part.comparisons, symbols);
    } else if (part.kind === 'union') {
      markVariableUses(part.branches.flat(), symbols);
    } else if (part.kind !== 'pattern') {
      markVariableUses(part.parts, symbols);
    } else if (part.places.id && 'variable' in part.places.id) {
      symbols.statementIds.add(part.places.id.variable);
    }
  }
}

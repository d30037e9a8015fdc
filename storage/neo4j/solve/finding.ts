import type { ConjunctPattern } from '../../conjunction.js';
import { type Comparisons, seek, testsOf } from '../seek.js';
import { block, call } from './subquery.js';
import type { Symbols } from './symbols.js';

/** Stepping to this many statements from a node costs about as much as one seek in an index. */
const MOST_STEPPED = 8;

/** The name for a pattern's statements, and what they must satisfy. */
interface Search {
  readonly node: string;
  readonly comparisons: Comparisons;
  readonly conditions: readonly string[];
}

/** Clauses that find a pattern's statements: from a node that is at hand if there is one, and else in an index. */
export function finding(
  search: Search,
  pattern: ConjunctPattern,
  bound: ReadonlySet<number>,
  symbols: Symbols,
): string {
  const { node, comparisons, conditions } = search;
  const { id, subject, ...others } = comparisons;
  const where = (untested: Comparisons): string =>
    `WHERE ${[`${node}:KgsqlStatement`, ...testsOf(node, untested), ...conditions].join(' AND ')}`;

  const itself = symbols.shortlisted.get(pattern) ?? (id && symbols.nodeAt(pattern.places.id));
  if (itself)
    return `${symbols.barrier([`${itself} AS ${node}`])} ${where({ ...others, ...(subject && { subject }) })}`;
  const bySeek = seek(node, comparisons, conditions);
  const annotated = subject && !id && symbols.nodeAt(pattern.places.subject);
  if (!annotated) return bySeek;

  // A statement seldom has more than a few annotations, but it may have millions.
  const isFew = symbols.temporary('isFew');
  const degree = symbols.barrier([`COUNT { (${annotated})<-[:SUBJECT]-() } <= ${MOST_STEPPED} AS ${isFew}`]);
  const byStep = `MATCH (${annotated})<-[:SUBJECT]-(${node})\n${symbols.barrier()} ${where(others)}`;
  const branch = (condition: string, match: string): string =>
    `${symbols.barrier()} WHERE ${condition}\n${symbols.barrier()}\n${match}\nRETURN ${node}`;
  const union = block([branch(isFew, byStep), 'UNION ALL', branch(`NOT ${isFew}`, bySeek)]);
  return `${degree}\n${call(pattern, bound, symbols, isFew)} ${union}`;
}

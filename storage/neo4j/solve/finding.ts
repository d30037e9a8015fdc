import type { ConjunctPattern } from '../../conjunction.js';
import { type Comparisons, seek, testsOf } from '../read/seek.js';
import { block } from './subquery.js';
import type { Symbols } from './symbols.js';

/** Stepping to this many statements from a node costs about as much as one seek in an index. */
const MAX_STEPPED = 8;

/** The name for a pattern's statements, and what they must satisfy. */
interface Search {
  readonly node: string;
  readonly comparisons: Comparisons;
  readonly conditions: readonly string[];
}

/** Clauses that find a pattern's statements: from a node that is at hand if there is one, and else in an index. */
export function finding({ node, comparisons, conditions }: Search, pattern: ConjunctPattern, symbols: Symbols): string {
  const { id, ...triple } = comparisons;
  const { subject, ...others } = triple;
  const where = (untested: Comparisons): string =>
    `WHERE ${[`${node}:KgsqlStatement`, ...testsOf(node, untested), ...conditions].join(' AND ')}`;

  const itself = symbols.shortlisted.get(pattern) ?? (id && symbols.nodeAt(pattern.places.id));
  if (itself) return `${symbols.barrier([`${itself} AS ${node}`])} ${where(triple)}`;
  const annotated = subject && !id && symbols.nodeAt(pattern.places.subject);
  if (!annotated) return seek(node, comparisons, conditions);
  return `${annotationsOf(annotated, node, comparisons, symbols)}\n${symbols.barrier()} ${where(others)}`;
}

/** A statement seldom has more than a few annotations, and then all are candidates. But it may have millions. */
function annotationsOf(statement: string, node: string, comparisons: Comparisons, symbols: Symbols): string {
  const [near, stepped, sought] = ['near', 's', 's'].map((stem) => symbols.temporary(stem));
  const step = `MATCH (${statement})<-[:SUBJECT]-(${stepped})`;
  const byStep = `COLLECT { ${step} RETURN ${stepped} LIMIT ${MAX_STEPPED + 1} }`;
  const bySeek = `COLLECT ${block([seek(sought, comparisons), `RETURN ${sought}`])}`;
  const candidates = `CASE WHEN size(${near}) <= ${MAX_STEPPED} THEN ${near} ELSE ${bySeek} END`;
  return `${symbols.barrier([`${byStep} AS ${near}`])}\nUNWIND ${candidates} AS ${node}`;
}

import type { ConjunctPattern } from '../../conjunction.js';
import { type Comparisons, seek, testsOf } from '../read/seek.js';
import { block } from './subquery.js';
import type { Symbols } from './symbols.js';

/** Following this many relationships from a node costs about as much as one seek in an index. */
const MAX_EXPANDED = 8;

/** The name for a pattern's statements, and what they must satisfy. */
export interface Search {
  readonly node: string;
  readonly comparisons: Comparisons;
  readonly conditions: readonly string[];
}

/** Clauses that find a pattern's statements: from a node that is in scope if there is one, or else in an index. */
export function findStatements(
  { node, comparisons, conditions }: Search,
  pattern: ConjunctPattern,
  symbols: Symbols,
): string {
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

/** Follows a statement's relationships to its annotations if it has few, as is usual, and seeks in an index if not. */
function annotationsOf(statement: string, node: string, comparisons: Comparisons, symbols: Symbols): string {
  const [neighbours, expanded, sought] = ['near', 's', 's'].map((stem) => symbols.temporary(stem));
  const expand = `MATCH (${statement})<-[:SUBJECT]-(${expanded})`;
  const byExpand = `COLLECT { ${expand} RETURN ${expanded} LIMIT ${MAX_EXPANDED + 1} }`;
  const bySeek = `COLLECT ${block([seek(sought, comparisons), `RETURN ${sought}`])}`;
  const candidates = `CASE WHEN size(${neighbours}) <= ${MAX_EXPANDED} THEN ${neighbours} ELSE ${bySeek} END`;
  return `${symbols.barrier([`${byExpand} AS ${neighbours}`])}\nUNWIND ${candidates} AS ${node}`;
}

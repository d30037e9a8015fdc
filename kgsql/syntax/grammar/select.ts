import type { Column, Select, Solutions } from '../ast/clauses.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { scopeOfSolutions } from '../scope.js';
import { startsCall } from './calls.js';
import { parseAliased } from './expressions.js';
import { parseWhereClause } from './groups.js';
import { parseModifiers } from './modifiers.js';
import { parseVariable } from './terms.js';
import { parseUnnestingSelect } from './unnest.js';

/** Select : 'SELECT' ( 'DISTINCT' | 'REDUCED' )? ( '*' | Column+ ) Dataset WhereClause Modifiers */
export function parseSelect<Dataset>(parser: Parser, parseDataset: () => Dataset): Select & { dataset: Dataset } {
  parser.advance();
  const distinct = parser.accept('DISTINCT');
  if (!distinct) parser.accept('REDUCED');
  if (parser.at('UNNEST')) return parseUnnestingSelect(parser, distinct, parseDataset);
  const first = parser.token;
  const aggregates = { count: 0 };
  const columns = parser.accept('*') ? '*' : parser.withAggregates(aggregates, () => parseColumns(parser));
  const dataset = parseDataset();
  const solutions = parseModifiers(parser, parseWhereClause(parser, columnHint(parser)), aggregates);
  if (columns !== '*') checkColumns(parser, columns, solutions);
  else if (solutions.grouped) throw parser.error(first, 'SELECT * cannot be grouped.', 'List the keys and aggregates.');
  return { kind: 'select', distinct, columns, dataset, solutions };
}

/** Column : Var | Aliased */
function parseColumns(parser: Parser): Column[] {
  const columns: Column[] = [];
  while (parser.token.kind === 'variable' || parser.at('(')) {
    columns.push(parser.at('(') ? parseAliased(parser) : { variable: parseVariable(parser), expression: undefined });
  }
  if (columns.length === 0) throw parser.unexpected(['a variable', '"("', '"*"'], columnHint(parser));
  return columns;
}

function columnHint(parser: Parser): string | undefined {
  if (parser.at(',')) return 'Only spaces separate the selected variables.';
  const isExpression = parser.at('AS') || (!parser.at('WHERE') && startsCall(parser));
  return isExpression ? 'A selected expression goes in parentheses with a name: (COUNT(*) AS ?count).' : undefined;
}

function checkColumns(parser: Parser, columns: readonly Column[], solutions: Solutions): void {
  if (!columns.some(({ expression }) => expression)) return;
  const taken = scopeOfSolutions(solutions);
  for (const { variable, expression } of columns) {
    if (expression && taken.has(variable.name)) {
      throw parser.error(variable, `?${truncate(variable.name)} is already in use.`, 'AS needs a new variable.');
    }
    if (expression) parser.chain(variable.start);
    taken.add(variable.name);
  }
}

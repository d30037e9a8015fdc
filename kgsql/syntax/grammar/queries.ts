import type { DatasetClause, Query } from '../ast/commands.js';
import type { Name, Variable } from '../ast/terms.js';
import type { Parser } from '../parser.js';
import { templateBlock } from './block.js';
import { parseWhereClause } from './groups.js';
import { parseModifiers } from './modifiers.js';
import { parseSelect } from './select.js';
import { groupOf, parseBracedTemplate, parseTemplate } from './templates.js';
import { isVariableOrName, parseName, parseVariableOrName } from './terms.js';

/** Query : Select | Ask | Construct | Describe */
export function parseOptionalQuery(parser: Parser): Query | undefined {
  if (parser.at('SELECT')) return parseSelect(parser, () => parseDataset(parser, 'FROM'));
  if (parser.accept('ASK')) return parseAsk(parser);
  if (parser.accept('CONSTRUCT')) return parseConstruct(parser);
  return parser.accept('DESCRIBE') ? parseDescribe(parser) : undefined;
}

/** Dataset : ( ( 'FROM' | 'USING' ) 'NAMED'? Name )* */
export function parseDataset(parser: Parser, keyword: 'FROM' | 'USING'): DatasetClause[] {
  const clauses: DatasetClause[] = [];
  while (parser.accept(keyword)) clauses.push({ named: parser.accept('NAMED'), graph: parseName(parser) });
  return clauses;
}

/** Ask : 'ASK' Dataset WhereClause Modifiers */
function parseAsk(parser: Parser): Query {
  const dataset = parseDataset(parser, 'FROM');
  return { kind: 'ask', dataset, solutions: parseModifiers(parser, parseWhereClause(parser)) };
}

/** Construct : 'CONSTRUCT' ( Template Dataset WhereClause | Dataset 'WHERE' BracedTemplate ) Modifiers */
function parseConstruct(parser: Parser): Query {
  const block = templateBlock('CONSTRUCT');
  const written = parser.at('WHERE') || parser.at('FROM') ? undefined : parseTemplate(parser, block);
  const dataset = parseDataset(parser, 'FROM');
  if (!written) parser.expect('WHERE');
  const template = written ?? parseBracedTemplate(parser, block);
  const where = written ? parseWhereClause(parser) : groupOf(template);
  return { kind: 'construct', template, dataset, solutions: parseModifiers(parser, where) };
}

/** Describe : 'DESCRIBE' ( '*' | VarOrName+ ) Dataset WhereClause? Modifiers */
function parseDescribe(parser: Parser): Query {
  const resources = parser.accept('*') ? '*' : parseResources(parser);
  const dataset = parseDataset(parser, 'FROM');
  const where = parser.at('WHERE') || parser.at('{') ? parseWhereClause(parser) : { elements: [] };
  return { kind: 'describe', resources, dataset, solutions: parseModifiers(parser, where) };
}

function parseResources(parser: Parser): (Variable | Name)[] {
  const resources = [parseVariableOrName(parser)];
  while (isVariableOrName(parser.token)) resources.push(parseVariableOrName(parser));
  return resources;
}

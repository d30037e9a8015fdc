import type { Element, Select, Unnest } from '../ast/clauses.js';
import type { Variable } from '../ast/terms.js';
import { truncate } from '../location.js';
import type { Parser } from '../parser.js';
import { parseArguments } from './calls.js';
import { parseExpression } from './expressions.js';
import { parseWhereClause } from './groups.js';
import { parseModifiers } from './modifiers.js';
import { parseVariable } from './terms.js';

type Collection = Pick<Unnest, 'collection' | 'args'>;

const FORM = 'It is written UNNEST(?path AS ?statement ?position).';

/** Unnest : 'UNNEST' '(' Collection 'AS' Var+ ')' */
export function parseUnnest(parser: Parser): Unnest {
  parser.requireKgsql('UNNEST');
  parser.chain();
  parser.advance();
  return parser.nested(() => {
    parser.expect('(', FORM);
    const collection = parseCollection(parser);
    parser.expect('AS', FORM);
    const unnest = parseColumns(parser, collection);
    parser.expect(')', parser.at(',') ? 'Only spaces separate the variables.' : undefined);
    return unnest;
  });
}

/**
 * KGRAM's form, after its SELECT. It means an UNNEST that follows the WHERE clause.
 *
 * UnnestingSelect : 'UNNEST' '(' Collection ')' 'AS' Var+ Dataset WhereClause Modifiers
 */
export function parseUnnestingSelect<Dataset>(
  parser: Parser,
  distinct: boolean,
  parseDataset: () => Dataset,
): Select & { dataset: Dataset } {
  parser.requireKgsql('UNNEST');
  parser.advance();
  const collection = parser.nested(() => {
    parser.expect('(');
    const inside = parseCollection(parser);
    parser.expect(')', 'After SELECT, it is written unnest(…) AS ?value.');
    return inside;
  });
  parser.expect('AS');
  const unnest = parseColumns(parser, collection);
  const dataset = parseDataset();
  const where = parseWhereClause(parser);
  const elements: Element[] = where.elements.length === 0 ? [unnest] : [{ kind: 'groups', branches: [where] }, unnest];
  const columns = unnest.variables.map((variable) => ({ variable, expression: undefined }));
  const solutions = parseModifiers(parser, { elements });
  const { grouped, having, orderBy, offset, limit, values } = solutions;
  const hasModifiers = grouped || having.length + orderBy.length + offset > 0 || limit < Infinity || values;
  const isOnlyUnnest = elements.length === 1 && !distinct && !hasModifiers;
  return { kind: 'select', distinct, columns, dataset, solutions, isOnlyUnnest };
}

/** Collection : ( 'XPATH' | 'SQL' ) Arguments | Expression */
function parseCollection(parser: Parser): Collection {
  const { token } = parser;
  if (!parser.accept('XPATH') && !parser.accept('SQL')) return { collection: 'path', args: [parseExpression(parser)] };
  const args = parseArguments(parser);
  if (token.symbol === 'SQL') {
    if (args.length >= 2) return { collection: 'sql', args };
    throw parser.error(token, 'sql takes the name of a database, a query, and the values of $1, $2 and so on.');
  }
  if (args.length !== 2) throw parser.error(token, 'xpath takes a document and an XPath expression.');
  // An XPath expression may use any of the store's prefixes, and these are read only if one is undeclared.
  parser.undeclaredPrefixes.add('*');
  return { collection: 'xpath', args };
}

function parseColumns(parser: Parser, collection: Collection): Unnest {
  const variables = new Map<string, Variable>();
  do {
    const variable = parseVariable(parser);
    if (variables.has(variable.name)) throw parser.error(variable, `?${truncate(variable.name)} is listed twice.`);
    if (variables.size === 2 && collection.collection !== 'sql') {
      const columns =
        collection.collection === 'path' ? 'A path has two columns: the statement' : 'xpath has two columns: the value';
      throw parser.error(variable, `${columns} and its position.`);
    }
    variables.set(variable.name, variable);
  } while (parser.token.kind === 'variable');
  return { kind: 'unnest', ...collection, variables: [...variables.values()] };
}

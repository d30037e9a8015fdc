import type { DeleteById, Modify, Template } from '../ast/commands.js';
import type { Name } from '../ast/terms.js';
import type { Parser } from '../parser.js';
import { dataBlock, templateBlock } from './block.js';
import { parseWhereClause } from './groups.js';
import { startsNoun } from './nouns.js';
import { parseDataset } from './queries.js';
import { groupOf, parseBracedTemplate, parseTemplate } from './templates.js';
import { isVariableOrName, parseName, parseVariableOrName } from './terms.js';

const NOTHING: Modify = {
  kind: 'modify',
  with: undefined,
  delete: [],
  insert: [],
  dataset: [],
  where: { elements: [] },
};

/** Insert : 'INSERT' 'DATA' BracedTemplate | Modify */
export function parseInsert(parser: Parser): Modify {
  if (parser.peek(1).symbol !== 'DATA') return parseModify(parser, undefined, []);
  parser.advance();
  parser.advance();
  return { ...NOTHING, insert: parseBracedTemplate(parser, dataBlock('INSERT DATA')) };
}

/** Delete : 'DELETE' ( 'DATA' | 'WHERE' ) BracedTemplate | DeleteById | Modify */
export function parseDelete(parser: Parser): Modify | DeleteById {
  parser.advance();
  if (parser.accept('DATA')) return { ...NOTHING, delete: parseBracedTemplate(parser, dataBlock('DELETE DATA')) };
  if (parser.accept('WHERE')) {
    const template = parseBracedTemplate(parser, templateBlock('DELETE WHERE'));
    return { ...NOTHING, delete: template, where: groupOf(template) };
  }
  if (parser.at('CASCADE') || isVariableOrName(parser.token)) return parseDeleteById(parser);
  if (!parser.at('{')) throw parser.unexpected([...(parser.allowsKgsql ? ['a variable'] : []), '"{"', 'DATA', 'WHERE']);
  return parseModify(parser, undefined, parseBracedTemplate(parser, templateBlock('DELETE')));
}

/** With : 'WITH' Name Modify */
export function parseWith(parser: Parser): Modify {
  parser.advance();
  const graph = parseName(parser);
  if (parser.at('INSERT')) return parseModify(parser, graph, []);
  if (!parser.accept('DELETE')) throw parser.unexpected(['DELETE', 'INSERT']);
  return parseModify(parser, graph, parseBracedTemplate(parser, templateBlock('DELETE')));
}

/** Modify : ( 'DELETE' BracedTemplate )? ( 'INSERT' Template )? Dataset WhereClause, from after the DELETE part */
function parseModify(parser: Parser, graph: Name | undefined, deleted: Template): Modify {
  const insert = parser.accept('INSERT') ? parseTemplate(parser, templateBlock('INSERT')) : [];
  const dataset = parseDataset(parser, 'USING');
  if (parser.at('{')) parser.requireKgsql('An update without the word WHERE', 'Write WHERE before the pattern.');
  const where = parseWhereClause(parser, whereHint(parser));
  return { kind: 'modify', with: graph, delete: deleted, insert, dataset, where };
}

/** DeleteById : 'DELETE' 'CASCADE'? ( Var+ | Name+ ) WhereClause */
function parseDeleteById(parser: Parser): DeleteById {
  parser.requireKgsql(
    'Deleting by id',
    `Triples go in braces: DELETE { ?s :p ?o } WHERE { … }. To delete by id, use the KGSQL dialect.`,
  );
  const cascade = parser.accept('CASCADE');
  const isVariable = (): boolean => parser.token.kind === 'variable';
  const byVariables = isVariable();
  const ids = [parseVariableOrName(parser)];
  while (isVariableOrName(parser.token) && isVariable() === byVariables) ids.push(parseVariableOrName(parser));
  const hint = startsNoun(parser.token)
    ? 'Without braces, DELETE takes statement ids. Triples go in braces: DELETE { ?s :p ?o } WHERE { … }.'
    : whereHint(parser);
  return { kind: 'deleteById', ids, cascade, where: parseWhereClause(parser, hint) };
}

function whereHint(parser: Parser): string | undefined {
  return parser.token.kind === 'end' || parser.at(';') ? 'With nothing to match, end with WHERE {}.' : undefined;
}

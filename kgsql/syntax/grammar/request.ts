import type { Declaration, Prologue, Request, UpdateStep } from '../ast/commands.js';
import type { Parser } from '../parser.js';
import { parseOptionalOperation } from './operations.js';
import { parseOptionalQuery } from './queries.js';
import { parseIriReference } from './terms.js';

const QUERIES = ['SELECT', 'ASK', 'CONSTRUCT', 'DESCRIBE'];
const UPDATES = ['INSERT', 'DELETE', 'another update'];
const END = 'the end of the command';
const ONE_QUERY = 'A query stands alone. Only updates can be joined by ";".';

const AFTER_QUERY: ReadonlyMap<string, string> = new Map([
  [';', ONE_QUERY],
  ['}', 'There is one } too many.'],
  ['FILTER', 'FILTER goes inside the braces.'],
  ...['GROUP', 'HAVING', 'ORDER'].map((word) => [word, 'The order is GROUP BY, HAVING, ORDER BY, LIMIT.'] as const),
]);

/** Request : Prologue ( Query | Update ) */
export function parseRequest(parser: Parser): Request {
  // An empty update is valid SPARQL, but a blank text is far more often a mistake.
  if (parser.allowsKgsql && parser.token.kind === 'end' && parser.text.trim() === '') {
    throw parser.unexpected([...QUERIES, ...UPDATES]);
  }
  const prologue = parsePrologue(parser);
  const query = parseOptionalQuery(parser);
  if (!query) return { isUpdate: true, steps: parseUpdate(parser, prologue) };
  if (parser.token.kind !== 'end') throw parser.unexpected([END], AFTER_QUERY.get(parser.token.symbol));
  return { isUpdate: false, prologue, query };
}

/** Update : ( Operation ( ';' Prologue Update )? )? */
function parseUpdate(parser: Parser, firstPrologue: Prologue): UpdateStep[] {
  const steps: UpdateStep[] = [];
  for (let prologue = firstPrologue; ; prologue = parsePrologue(parser)) {
    const operation = parseOptionalOperation(parser);
    steps.push({ prologue, operation });
    if (parser.token.kind === 'end') return steps;
    if (!operation && steps.length === 1) throw parser.unexpected([...QUERIES, ...UPDATES]);
    if (!operation) throw parser.unexpected(UPDATES, QUERIES.includes(parser.token.symbol) ? ONE_QUERY : undefined);
    if (!parser.accept(';')) throw parser.unexpected(['";"', END]);
  }
}

/** Prologue : ( 'BASE' IRIREF | 'PREFIX' PNAME_NS IRIREF | Version )* */
function parsePrologue(parser: Parser): Prologue {
  const declarations: Declaration[] = [];
  while (parser.at('PREFIX') || parser.at('BASE') || parser.at('VERSION')) {
    if (parser.at('VERSION')) {
      parser.version = parseVersion(parser);
      continue;
    }
    const prefix = parser.advance().symbol === 'PREFIX' ? parsePrefix(parser) : undefined;
    declarations.push({ prefix, iri: parseIriReference(parser) });
    if (parser.at('.') || parser.at(';')) throw parser.error(parser.token, 'A declaration ends with its IRI.');
  }
  return declarations;
}

/** Version : 'VERSION' ( STRING_LITERAL1 | STRING_LITERAL2 ) */
function parseVersion(parser: Parser): string {
  parser.advance();
  const { kind, start } = parser.token;
  const isShortString = kind === 'string' && !['"""', "'''"].includes(parser.text.slice(start, start + 3));
  if (!isShortString) throw parser.unexpected(['a string in single or double quotes'], 'Write VERSION "1.2".');
  return parser.advance().text;
}

function parsePrefix(parser: Parser): string {
  const { kind, text } = parser.token;
  if (kind !== 'prefixedName' || text.indexOf(':') < text.length - 1) {
    throw parser.unexpected(['a prefix with its colon'], 'Write PREFIX ex: <http://example.org/>.');
  }
  parser.advance();
  const prefix = text.slice(0, -1);
  parser.declaredPrefixes.add(prefix);
  return prefix;
}

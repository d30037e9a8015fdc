import type { Operation } from '../ast/commands.js';
import type { Name } from '../ast/terms.js';
import type { Parser } from '../parser.js';
import { parseDelete, parseInsert, parseWith } from './modify.js';
import { isName, parseName } from './terms.js';

const OPERATIONS: ReadonlyMap<string, (parser: Parser) => Operation> = new Map(
  Object.entries({
    INSERT: parseInsert,
    DELETE: parseDelete,
    WITH: parseWith,
    LOAD: parseLoad,
    CLEAR: parseClear,
    DROP: parseClear,
    CREATE: parseCreate,
    ADD: (parser: Parser) => parseTransfer(parser, 'add'),
    COPY: (parser: Parser) => parseTransfer(parser, 'copy'),
    MOVE: (parser: Parser) => parseTransfer(parser, 'move'),
  }),
);

/** Operation : Insert | Delete | With | Load | Clear | Create | Transfer */
export function parseOptionalOperation(parser: Parser): Operation | undefined {
  const parse = OPERATIONS.get(parser.token.symbol);
  return parse && parser.subtree(() => parse(parser));
}

/** Load : 'LOAD' 'SILENT'? Name ( 'INTO' GraphName )? */
function parseLoad(parser: Parser): Operation {
  const silent = parseOpening(parser);
  const source = parseName(parser);
  return { kind: 'load', source, into: parser.accept('INTO') ? parseGraphName(parser) : null, silent };
}

/** Clear : ( 'CLEAR' | 'DROP' ) 'SILENT'? ( GraphName | 'DEFAULT' | 'NAMED' | 'ALL' ) */
function parseClear(parser: Parser): Operation {
  const silent = parseOpening(parser);
  if (parser.accept('DEFAULT')) return { kind: 'clear', target: null, silent };
  if (parser.accept('NAMED')) return { kind: 'clear', target: 'named', silent };
  if (parser.accept('ALL')) return { kind: 'clear', target: 'all', silent };
  if (!parser.at('GRAPH')) throw parser.unexpected(['GRAPH', 'DEFAULT', 'NAMED', 'ALL']);
  return { kind: 'clear', target: parseGraphName(parser), silent };
}

/** Create : 'CREATE' 'SILENT'? GraphName */
function parseCreate(parser: Parser): Operation {
  const silent = parseOpening(parser);
  return { kind: 'create', graph: parseGraphName(parser), silent };
}

/** Transfer : ( 'ADD' | 'COPY' | 'MOVE' ) 'SILENT'? GraphOrDefault 'TO' GraphOrDefault */
function parseTransfer(parser: Parser, kind: 'add' | 'copy' | 'move'): Operation {
  const silent = parseOpening(parser);
  const from = parseGraphOrDefault(parser);
  parser.expect('TO');
  return { kind, from, to: parseGraphOrDefault(parser), silent };
}

/** Consumes the operation's keyword, and tells whether SILENT follows. */
function parseOpening(parser: Parser): boolean {
  parser.advance();
  return parser.accept('SILENT');
}

/** GraphName : 'GRAPH' Name */
function parseGraphName(parser: Parser): Name {
  parser.expect('GRAPH');
  return parseName(parser);
}

/** GraphOrDefault : 'DEFAULT' | 'GRAPH'? Name */
function parseGraphOrDefault(parser: Parser): Name | null {
  if (parser.accept('DEFAULT')) return null;
  if (!parser.accept('GRAPH') && !isName(parser.token)) throw parser.unexpected(['an IRI', 'DEFAULT']);
  return parseName(parser);
}

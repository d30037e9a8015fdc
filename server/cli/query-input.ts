import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { InvalidArgumentError } from 'commander';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { decodeFile } from '../../formats/text/decode.js';
import { warn } from './output.js';

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** The command to run: the argument, a file, or else what is piped in. */
export async function commandText(text: string | undefined, file: string | undefined): Promise<string> {
  if (text !== undefined && file !== undefined) throw badInput('Give a command or --file, not both.');
  if (text !== undefined && text !== '-') return text;
  if (text === undefined && file === undefined && process.stdin.isTTY) {
    throw badInput('Give a command, as in kgsql query "SELECT * { ?s ?p ?o } LIMIT 10", or --file.');
  }
  const isPiped = file === undefined || file === '-';
  const name = isPiped ? 'standard input' : file;
  const bytes = await (isPiped ? buffer(process.stdin) : readFile(file)).catch((error: NodeJS.ErrnoException) => {
    throw badInput(`Cannot read ${name}: ${FILE_ERRORS[error.code ?? ''] ?? messageOf(error)}.`);
  });
  const decoded = await decodeFile(bytes, name, warn);
  if (decoded.trim() === '') throw badInput(`There is no command in ${name}.`);
  // Line ends inside a long string would otherwise depend on how the file was saved.
  return decoded.replace(/\r\n?/g, '\n');
}

/** Adds one `--param name=value` to those before it, as JSON for `parametersFromJson`. */
export function collectParameter(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('A parameter is written name=value.');
  return { ...earlier, [text.slice(0, equals)]: parameterValue(text.slice(equals + 1)) };
}

/** Numbers keep their digits, and a code such as 00123 stays text. */
function parameterValue(text: string): unknown {
  if (/^-?(0|[1-9]\d*)(\.\d+)?$/.test(text)) {
    return { type: 'literal', value: text, datatype: text.includes('.') ? XSD.decimal : XSD.integer };
  }
  if (/^<.*>$/.test(text)) return { type: text.startsWith('<_:') ? 'bnode' : 'uri', value: text.slice(1, -1) };
  if (!/^(true|false|".*"|\{.*\})$/s.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`A value in quotes or braces is read as JSON: ${messageOf(error)}.`);
  }
}

/** Whether the command only reads. The store is opened before the command is parsed, so its first keyword decides. */
export async function startsAsQuery(text: string): Promise<boolean> {
  const { scan } = await import('../../kgsql/syntax/tokens.js');
  for (const { type, value } of scan(text)) {
    if (type === 'word' && !/^(PREFIX|BASE|VERSION)$/i.test(value))
      return /^(SELECT|ASK|CONSTRUCT|DESCRIBE)$/i.test(value);
  }
  return false;
}

import { badInput } from '../../core/runtime/errors.js';
import { extensionOf, RDF_FORMATS, type RdfFormatName, rdfFormatOfFile } from '../rdf-formats.js';

export type ImportFormat = RdfFormatName | 'kgsql' | 'csv' | 'json' | 'jsonl';

export const IMPORT_FORMATS: readonly ImportFormat[] = [
  'kgsql',
  ...RDF_FORMATS.map(({ name }) => name),
  'csv',
  'json',
  'jsonl',
];

/** `.json`, `.xml`, `.owl` and `.txt` are missing, as each is used for several formats. */
const EXTENSIONS: ReadonlyMap<string, ImportFormat> = new Map([
  ['kgsql', 'kgsql'],
  ['csv', 'csv'],
  ['tsv', 'csv'],
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
]);

const IRI = '<[a-z][^<>\\s:]*:[^<>\\s]*>';
const NODE = `(?:${IRI}|_:[^\\s<]+)`;
const TRIPLE = `^${NODE}\\s*${IRI}\\s*(?:${NODE}|<<\\(.*\\)>>|".*"(?:@[\\w-]+|\\^\\^${IRI})?)\\s*`;
const TRIPLE_LINE = new RegExp(`${TRIPLE}\\.\\s*(?:#.*)?$`, 'i');
const QUAD_LINE = new RegExp(`${TRIPLE}\\s${NODE}\\s*\\.$`, 'i');
const MAX_SNIFFED_LINE_LENGTH = 1000;

export function formatOfName(name: string): ImportFormat | undefined {
  return rdfFormatOfFile(name)?.name ?? EXTENSIONS.get(extensionOf(name));
}

/** Tells the format from the start of the text. TriG and N-Quads stand for Turtle and N-Triples too. */
export function formatOfContent(name: string, head: string, isWhole: boolean): ImportFormat {
  const text = head.trimStart();
  if (/^\{\s*"format"\s*:\s*"kgsql"\s*,\s*"version"/.test(text)) return 'kgsql';
  if (/^(?:\{\s*["}]|\[\s*(?:[[{"\d-]|true|false|null|\]\s*$))/.test(text) || extensionOf(name) === 'json') {
    return /"@(?:context|graph|id)"\s*:/.test(text) ? 'jsonld' : 'json';
  }
  if (/^<(?:\?xml|!--|!DOCTYPE|[\w.:-]+\s[^>]*xmlns)/.test(text)) return 'rdfxml';

  const lines = text
    .split(/[\r\n]+/)
    .slice(0, isWhole ? undefined : -1)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  const short = lines.filter((line) => line.length <= MAX_SNIFFED_LINE_LENGTH);
  if (short.some((line) => QUAD_LINE.test(line) && !TRIPLE_LINE.test(line))) return 'nquads';
  if (short.length > 0 && short.every((line) => TRIPLE_LINE.test(line))) return 'nquads';
  const isTurtle =
    /^(?:[<@[({]|_:|(?:prefix|base|graph|version)\s+[\w.-]*[:<"'[]|[\w.-]*:[\w.-]*\s+(?:[<{]|a\s|[\w.-]*:))/i;
  if (lines.length === 0 || isTurtle.test(lines[0])) return 'trig';
  const delimited = lines.filter((line) => /[,;\t|]/.test(line));
  if (delimited.length >= lines.length / 2 && !text.includes('\0')) return 'csv';
  throw badInput('Neither the name nor the content shows what format this is in.');
}

import { rdfFormatOfFile } from '../../rdf-formats.js';
import type { Sample } from '../../text/sample.js';

const IRI = '<[a-z][^<>\\s:]*:[^<>\\s]*>';
const NODE = `(?:${IRI}|_:[^\\s<]+)`;
const TRIPLE = `^${NODE}\\s*${IRI}\\s*(?:${NODE}|<<\\(.*\\)>>|".*"(?:@[\\w-]+|\\^\\^${IRI})?)\\s*`;
const TRIPLE_LINE = new RegExp(`${TRIPLE}\\.\\s*(?:#.*)?$`, 'i');
const QUAD_LINE = new RegExp(`${TRIPLE}\\s${NODE}\\s*\\.$`, 'i');
const TURTLE_START =
  /^(?:[<@[({]|_:|(?:prefix|base|graph|version)\s+[\w.-]*[:<"'[]|[\w.-]*:[\w.-]*\s+(?:[<{]|a\s|[\w.-]*:))/i;
const DIRECTIVE = /^(?:@?prefix\s+[\w.-]*:|@?base)\s*</i;
/** Longer lines could make the patterns slow. */
const MAX_LINE_LENGTH = 1000;

/** N-Triples counts as N-Quads. */
export function resemblesNQuads({ lines }: Sample): boolean {
  const short = lines.filter((line) => line.length <= MAX_LINE_LENGTH);
  if (short.some((line) => QUAD_LINE.test(line) && !TRIPLE_LINE.test(line))) return true;
  return short.length > 0 && short.every((line) => TRIPLE_LINE.test(line));
}

/** Turtle counts as TriG. */
export function resemblesTrig({ lines }: Sample): boolean {
  return lines.length === 0 || TURTLE_START.test(lines[0]);
}

export function isMisnamedNQuads(sample: Sample): boolean {
  return !hasTurtleExtension(sample) && sample.lines.every(isStatementLine) && resemblesNQuads(sample);
}

export function isMisnamedTrig(sample: Sample): boolean {
  return !hasTurtleExtension(sample) && DIRECTIVE.test(sample.lines[0] ?? '');
}

/** A context, or an id together with IRIs for keys, at the top of the first document. */
export function isJsonLd({ isJson, extension, lines, text }: Sample): boolean {
  if (!isJson) return false;
  const isLines = extension === 'jsonl' || extension === 'ndjson';
  const start = isLines ? (lines[0] ?? text) : text;
  if (isLines ? /"@context"\s*:/.test(start) : /^[[\s]*\{\s*"@context"\s*:/.test(start)) return true;
  return /"@id"\s*:/.test(start) && /"(?:https?|urn):[^"]*"\s*:/.test(start);
}

/** JSON that was converted from XML has `"@id"` too, but its values are not IRIs. */
export function resemblesJsonLd({ isJson, extension, text }: Sample): boolean {
  const hasKeyword = /"@(?:context|graph)"\s*:|"@id"\s*:\s*"[\w+.-]+:/.test(text);
  return (
    (isJson || extension === 'json') &&
    (hasKeyword || (/"@(?:id|type|value)"/.test(text) && /"https?:\/\/[^"]*"\s*:/.test(text)))
  );
}

export function resemblesRdfXml({ text }: Sample): boolean {
  return /^<(?:\?xml|!--|!DOCTYPE|[\w.:-]+\s[^>]*xmlns)/.test(text);
}

/** Turtle and its relatives overlap, so among them the extension decides. */
function hasTurtleExtension({ extension }: Sample): boolean {
  const name = rdfFormatOfFile(`.${extension}`)?.name;
  return name !== undefined && name !== 'rdfxml' && name !== 'jsonld';
}

function isStatementLine(line: string): boolean {
  return line.length > MAX_LINE_LENGTH || TRIPLE_LINE.test(line) || QUAD_LINE.test(line);
}

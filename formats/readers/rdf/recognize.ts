import type { Sample } from '../../text/sample.js';

const IRI = '<[a-z][^<>\\s:]*:[^<>\\s]*>';
const NODE = `(?:${IRI}|_:[^\\s<]+)`;
const TRIPLE = `^${NODE}\\s*${IRI}\\s*(?:${NODE}|<<\\(.*\\)>>|".*"(?:@[\\w-]+|\\^\\^${IRI})?)\\s*`;
const TRIPLE_LINE = new RegExp(`${TRIPLE}\\.\\s*(?:#.*)?$`, 'i');
const QUAD_LINE = new RegExp(`${TRIPLE}\\s${NODE}\\s*\\.$`, 'i');
const TURTLE_START =
  /^(?:[<@[({]|_:|(?:prefix|base|graph|version)\s+[\w.-]*[:<"'[]|[\w.-]*:[\w.-]*\s+(?:[<{]|a\s|[\w.-]*:))/i;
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

export function resemblesJsonLd({ isJson, extension, text }: Sample): boolean {
  return (isJson || extension === 'json') && /"@(?:context|graph|id)"\s*:/.test(text);
}

export function resemblesRdfXml({ text }: Sample): boolean {
  return /^<(?:\?xml|!--|!DOCTYPE|[\w.:-]+\s[^>]*xmlns)/.test(text);
}

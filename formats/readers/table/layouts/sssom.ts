import { parse, YAMLError } from 'yaml';
import { badInput } from '../../../../core/runtime/errors.js';
import { isValidIri } from '../../../../core/terms/term.js';
import { excerpt } from '../../../checked-terms.js';
import { type Layout, type LayoutContext, type Property, readText } from './layout.js';
import { splitAtBars } from './symbols.js';
import { edgeLayout, hasTripleColumns } from './triples.js';

const HEADINGS = ['subject_id', 'predicate_id', 'object_id'] as const;
/** The prefixes that SSSOM knows without a declaration, besides those of RDF. */
const BUILT_IN_PREFIXES = {
  skos: 'http://www.w3.org/2004/02/skos/core#',
  semapv: 'https://w3id.org/semapv/vocab/',
  sssom: 'https://w3id.org/sssom/',
};
const IDENTIFIERS = /_(?:id|source|justification|match_field|preprocessing)$|^(?:see_also|curation_rule|license)$/;
const TEXTS = /_(?:label|version)$|^comment$/;
const SEVERAL_TEXTS = /^(?:(?:author|reviewer|creator)_label|match_string|curation_rule_text)$/;

/** A set of mappings in SSSOM. `comments` are the lines above the header, which hold its metadata as YAML. */
export function sssomLayout(context: LayoutContext, comments: readonly string[]): Layout | undefined {
  const { header, names } = context;
  if (!HEADINGS.every((heading) => header.includes(heading))) return undefined;
  // A spreadsheet pads the lines with empty cells.
  const metadata = comments.map((line) => line.slice(1).replace(/[\s,]+$/, ''));
  const prefixes = curieMap(metadata);
  const isSssom = prefixes.length > 0 || header.includes('mapping_justification') || header.includes('match_type');
  // Without either sign, the table may be a database's own, whose columns hold the keys of other tables.
  if (!isSssom && !context.sample[header.indexOf('predicate_id')]?.includes(':')) return undefined;
  for (const [prefix, namespace] of [...Object.entries(BUILT_IN_PREFIXES), ...prefixes])
    names.declarePrefix(prefix, namespace);
  if (!hasTripleColumns(context, HEADINGS)) return undefined;
  const leftOut = topLevelKeys(metadata).filter((key) => key !== 'curie_map');
  if (leftOut.length > 0) context.warn(`The metadata above this header is left out: ${excerpt(leftOut.join(', '))}.`);

  const property = (heading: string): Partial<Property> => {
    if (IDENTIFIERS.test(heading)) return { split: splitAtBars, type: (cell) => names.parse(cell) ?? readText(cell) };
    if (SEVERAL_TEXTS.test(heading)) return { split: splitAtBars, type: readText };
    return TEXTS.test(heading) ? { type: readText } : {};
  };
  const edges = edgeLayout(context, { headings: HEADINGS, property });
  const modifier = header.indexOf('predicate_modifier');
  return {
    ...edges,
    entityOf: (row) => ({ ...edges.entityOf(row), isNegated: row.cells[modifier]?.trim().toLowerCase() === 'not' }),
  };
}

function topLevelKeys(lines: readonly string[]): string[] {
  const entries = lines.map((line) => /^(\s*)(\w+)\s*:(?:\s|$)/.exec(line)).filter((entry) => entry !== null);
  return entries.filter(([, indentation]) => indentation === entries[0][1]).map(([, , key]) => key);
}

/** Only this entry is parsed, so a slip in the rest of the metadata does no harm. */
function curieMap(lines: readonly string[]): [prefix: string, namespace: string][] {
  const start = lines.findIndex((line) => /^\s*curie_map\s*:/.test(line));
  if (start < 0) return [];
  const indentation = lines[start].search(/\S/);
  const end = lines.findIndex((line, index) => index > start && line !== '' && line.search(/\S/) <= indentation);
  let map: unknown;
  try {
    const text = lines.slice(start, end < 0 ? undefined : end).join('\n');
    map = parse(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' }).curie_map;
  } catch (error) {
    if (!(error instanceof YAMLError || error instanceof ReferenceError)) throw error;
    throw badInput(
      `The curie_map above this header is not valid YAML: ${excerpt(error.message.split(' at line')[0])}.`,
    );
  }
  return Object.entries(typeof map === 'object' ? (map ?? {}) : {}).map(([prefix, namespace]) => {
    if (typeof namespace === 'string' && isValidIri(namespace)) return [prefix, namespace];
    throw badInput(`The curie_map above this header does not give ${excerpt(prefix)} a full IRI.`);
  });
}

import { badInput } from '../../core/runtime/errors.js';
import {
  datatypeOf,
  isBlankNode,
  isLiteral,
  isTripleTerm,
  languageOf,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import type { ResultFormat } from './result-format.js';

const START = '<?xml version="1.0" encoding="UTF-8"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n';
const ITS = 'xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"';
/** Markup, a carriage return, which parsers would normalise, and the characters that XML does not have. */
const SPECIAL = /[^\t\n -%'-;=?-\ufffd]/;
const EVERY_SPECIAL = new RegExp(SPECIAL, 'g');
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

/** SPARQL Query Results XML. */
export const SPARQL_XML: ResultFormat = {
  head: (variables) =>
    `${START}<head>${variables.map((variable) => `<variable name="${variable}"/>`).join('')}</head>\n<results>\n`,
  rowStart: '<result>',
  label: (variable) => `<binding name="${variable}">`,
  cell: (term) => `${xmlTerm(term)}</binding>`,
  cellSeparator: '',
  rowEnd: '</result>\n',
  rowSeparator: '',
  tail: '</results>\n</sparql>\n',
  boolean: (value) => `${START}<head/>\n<boolean>${value}</boolean>\n</sparql>\n`,
};

function xmlTerm(term: Term): string {
  if (isTripleTerm(term)) {
    const [subject, predicate, object] = partsOf(term).map(xmlTerm);
    return `<triple><subject>${subject}</subject><predicate>${predicate}</predicate><object>${object}</object></triple>`;
  }
  const text = escapeXml(textOf(term));
  if (isLiteral(term)) return `<literal${attributesOf(term)}>${text}</literal>`;
  return isBlankNode(term) ? `<bnode>${text}</bnode>` : `<uri>${text}</uri>`;
}

function attributesOf(literal: Term): string {
  const [language, direction] = languageOf(literal).split('--');
  if (direction) return ` xml:lang="${language}" its:dir="${direction}" ${ITS}`;
  if (language) return ` xml:lang="${language}"`;
  const datatype = datatypeOf(literal);
  return datatype === XSD.string ? '' : ` datatype="${escapeXml(datatype)}"`;
}

function escapeXml(text: string): string {
  return SPECIAL.test(text) ? text.replace(EVERY_SPECIAL, entityFor) : text;
}

function entityFor(character: string): string {
  if (character in ENTITIES) return ENTITIES[character];
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  throw badInput(`A value holds the character U+${code}, which XML cannot carry. Ask for the results as JSON.`);
}

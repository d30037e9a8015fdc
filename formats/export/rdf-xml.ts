import { badInput, type KgsqlError } from '../../core/runtime/errors.js';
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
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { excerpt } from '../checked-terms.js';
import type { Syntax, Triple } from './triple.js';

const NAME_START = /[A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u2c00-\u2fef\u3001-\ud7ff]/;
const NAME_CHARACTER = new RegExp(`${NAME_START.source}|[0-9.-]`);
const SYNTAX_NAMES =
  /^(?:RDF|ID|about|bagID|parseType|resource|nodeID|datatype|li|aboutEach|aboutEachPrefix|Description)$/;
const NOT_XML = /[^\t\n\r -\ufffd]/;
const DIRECTION_ATTRIBUTES = ' rdf:version="1.2" xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"';

export class RdfXmlSyntax implements Syntax {
  #subject: Term | undefined;

  start(): string {
    return `<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="${STANDARD_PREFIXES.rdf}">\n`;
  }

  write({ subject, predicate, object }: Triple): string {
    const opening =
      subject === this.#subject ? '' : `${this.#close()}  <rdf:Description ${reference('about', subject)}>\n`;
    this.#subject = subject;
    return `${opening}    ${propertyElement(predicate, object)}\n`;
  }

  end(): string {
    return `${this.#close()}</rdf:RDF>\n`;
  }

  #close(): string {
    return this.#subject === undefined ? '' : '  </rdf:Description>\n';
  }
}

function propertyElement(predicate: Term, object: Term): string {
  const [name, declaration] = elementFor(predicate);
  const start = `<${name}${declaration}`;
  if (isLiteral(object)) return `${start}${qualifiers(object)}>${escapeXml(textOf(object))}</${name}>`;
  if (!isTripleTerm(object)) return `${start} ${reference('resource', object)}/>`;
  const [subject, innerPredicate, innerObject] = partsOf(object);
  const triple = `<rdf:Description ${reference('about', subject)}>${propertyElement(innerPredicate, innerObject)}</rdf:Description>`;
  return `${start} rdf:version="1.2" rdf:parseType="Triple">${triple}</${name}>`;
}

/** A predicate is written as an element, so its IRI has to end in an XML name. */
function elementFor(predicate: Term): [name: string, declaration: string] {
  let start = predicate.length;
  while (NAME_CHARACTER.test(predicate[start - 1])) start--;
  while (start < predicate.length && !NAME_START.test(predicate[start])) start++;
  const [namespace, name] = [predicate.slice(0, start), predicate.slice(start)];
  const isRdf = namespace === STANDARD_PREFIXES.rdf;
  if (name === '' || (isRdf && SYNTAX_NAMES.test(name))) throw unwritable(`the predicate <${predicate}>`);
  return isRdf ? [`rdf:${name}`, ''] : [name, ` xmlns="${escapeXml(namespace)}"`];
}

function reference(attribute: string, node: Term): string {
  return isBlankNode(node) ? `rdf:nodeID="_${textOf(node)}"` : `rdf:${attribute}="${escapeXml(node)}"`;
}

function qualifiers(literal: Term): string {
  const [language, direction] = languageOf(literal).split('--');
  if (direction) return ` xml:lang="${language}"${DIRECTION_ATTRIBUTES} its:dir="${direction}"`;
  if (language) return ` xml:lang="${language}"`;
  return datatypeOf(literal) === XSD.string ? '' : ` rdf:datatype="${escapeXml(datatypeOf(literal))}"`;
}

function escapeXml(text: string): string {
  if (NOT_XML.test(text)) throw unwritable(`the control character in ${excerpt(text)}`);
  return text.replace(/[&<>\r\x85\u2028]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function unwritable(what: string): KgsqlError {
  return badInput(`RDF/XML cannot spell ${what}. Turtle and the other formats can.`);
}

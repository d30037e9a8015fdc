import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { datatypeOf, iri, isIri, isLiteral, languageOf, literal, type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { inBackground } from '../../background/thread.js';
import type { Namespaces, XPathCall } from '../../functions/xpath.js';
import { describeTerm } from '../../plan/describe.js';
import type { Context } from '../context.js';
import type { Collection, CollectionPart, Tuple } from './collection.js';

const XML_LITERAL = iri(`${STANDARD_PREFIXES.rdf}XMLLiteral`);
const ANY_URI = iri(`${STANDARD_PREFIXES.xsd}anyURI`);
/** Documents go to the worker together, until there are this many or their text is this long. */
const MAX_CALLS_PER_JOB = 256;
const MAX_CHARACTERS_PER_JOB = 2 ** 18;
const ITEMS_PER_PART = 1024;
/** About what a document's tree takes, for each character of its text. */
const BYTES_PER_CHARACTER = 24;

/** XML is parsed and XPath evaluated on a worker thread, since neither can pause or be interrupted. */
export function xpathCollection(namespaces: Namespaces, context: Context): Collection {
  return (calls) => itemsOf(calls, namespaces, context);
}

async function* itemsOf(
  calls: readonly Tuple[],
  namespaces: Namespaces,
  context: Context,
): AsyncIterable<CollectionPart> {
  const budget = context.budget.child();
  try {
    for (let next = 0; next < calls.length; budget.releaseAll()) {
      const job = new Map<number, XPathCall>();
      for (
        let characters = 0;
        next < calls.length && job.size < MAX_CALLS_PER_JOB && characters < MAX_CHARACTERS_PER_JOB;
        next++
      ) {
        const [document, expression] = calls[next];
        if (document === undefined || expression === undefined) continue;
        const call = await callOf(document, expression, context);
        budget.reserve(call.xml.length * BYTES_PER_CHARACTER);
        characters += call.xml.length;
        job.set(next, call);
      }
      if (job.size === 0) return;
      const items = await inBackground('evaluateXPaths', [[...job.values()], namespaces, budget.limits], budget);
      for (const [index, call] of [...job.keys()].entries()) {
        for (let start = 0; start < items[index].length; start += ITEMS_PER_PART) {
          const part = items[index].slice(start, start + ITEMS_PER_PART);
          yield { call, rows: part.map((item, offset) => [item, literal(`${start + offset + 1}`, XSD.integer)]) };
        }
      }
    }
  } finally {
    budget.releaseAll();
  }
}

async function callOf(document: Term, expression: Term, { remote, budget }: Context): Promise<XPathCall> {
  if (!isText(expression)) throw badInput(`xpath takes its expression as a string, not ${describeTerm(expression)}.`);
  const common = { name: describeTerm(document), expression: textOf(expression) };
  const datatype = isLiteral(document) ? datatypeOf(document) : undefined;
  if (datatype === XML_LITERAL || isText(document)) {
    return { ...common, xml: textOf(document), mayBeFragment: datatype === XML_LITERAL };
  }
  if (!isIri(document) && datatype !== ANY_URI) {
    throw badInput(`xpath takes an XML literal, a string or an address as its document, not ${common.name}.`);
  }
  if (!remote) {
    const message = `xpath may not reach ${common.name}. --allow-remote lists the addresses that it may.`;
    throw new KgsqlError('FORBIDDEN', message);
  }
  let xml = '';
  const reading = budget.child();
  try {
    for await (const piece of remote.readXml(textOf(document), budget)) {
      reading.reserve(piece.length * BYTES_PER_CHARACTER);
      xml += piece;
    }
  } finally {
    reading.releaseAll();
  }
  return { ...common, xml, mayBeFragment: false };
}

function isText(term: Term): boolean {
  return isLiteral(term) && (datatypeOf(term) === XSD.string || languageOf(term) !== '');
}

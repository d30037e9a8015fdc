import { badInput } from '../../../../core/runtime/errors.js';
import { iri, literal, type Term } from '../../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../../core/terms/vocabulary.js';
import { checkedLanguageLiteral, checkedText, excerpt } from '../../../checked-terms.js';
import { asPlainNumber, numberIn } from '../values/numbers.js';
import { Columns, findColumn } from './columns.js';
import { RequiredColumn } from './keys.js';
import type { Layout, LayoutContext, Property, Triple } from './layout.js';
import { Symbols } from './symbols.js';

const LABEL_HEADINGS = ['label', 'predicate', 'relation', 'relationship'];
const LANGUAGE_STRING = /^'(.*)'@([\w-]+)$/s;
const NUMBER = '[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?';
/** A number, then perhaps a tolerance, then perhaps a Wikidata item or an SI unit: `10[9,11]Q11573`. */
const QUANTITY = new RegExp(
  `^(${NUMBER})(?:\\[(${NUMBER}),(${NUMBER})\\])?(Q\\d+|(?:m|kg|s|C|K|mol|cd|F|M|A|N|ohms|V|J|Hz|lx|H|Wb|W|Pa)(?:[-/.\\d]\\S*)?)?$`,
);
const DATE = /^\^\+?((-?\d{4,})(?:-(\d\d)(?:-(\d\d)(T[^/]+)?)?)?)(?:\/(\d+))?$/;
const COORDINATES = new RegExp(`^@(${NUMBER})/(${NUMBER})$`);
const WKT = iri('http://www.opengis.net/ont/geosparql#wktLiteral');
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
/** Wikidata's numbers for the precision of a date. */
const PRECISION = { year: 9, month: 10, day: 11 };

/** Whether these lines start a file of KGTK, in which quotes are part of a value. Its node files show only in the values. */
export function isKgtk([first = '', ...rows]: readonly string[]): boolean {
  const header = first.split('\t').map((heading) => heading.trim().toLowerCase());
  if (header.includes('node1')) return header.includes('node2') && findColumn(header, LABEL_HEADINGS) >= 0;
  return header.includes('id') && rows.some((row) => row.split('\t').some((cell) => LANGUAGE_STRING.test(cell)));
}

/** Edges and nodes share one set of names, so a row whose `node1` is the id of another row annotates that edge. */
export function kgtkLayout(context: LayoutContext): Layout {
  const { header, names } = context;
  const symbols = new Symbols(context);
  const columns = new Columns(context);
  const read = (cell: string): Term => literalIn(cell) ?? symbols.node(unescaped(cell));
  // Quantities keep their text here, as there is no edge of their own to put the unit on.
  const readWhole = (cell: string): Term => (QUANTITY.exec(cell)?.slice(2).some(Boolean) ? literal(cell) : read(cell));
  const id = findColumn(header, ['id']);
  if (!header.includes('node1')) {
    const ids = new RequiredColumn(header, id);
    return {
      properties: columns.properties([id], () => ({ type: readWhole, split })),
      entityOf: (row) => ({ id: read(ids.valueIn(row)), classes: [] }),
    };
  }

  const [subject, predicate, object] = [['node1'], LABEL_HEADINGS, ['node2']].map(
    (headings) => new RequiredColumn(header, findColumn(header, headings)),
  );
  const parts: ReadonlyMap<string, keyof Triple> = new Map([
    ['node1', 'subject'],
    [header[predicate.index], 'predicate'],
    ['node2', 'object'],
  ]);
  /** A column such as `node1;label` describes that part of the edge. Many files leave its text unquoted. */
  const property = (heading: string): Partial<Property> => {
    const [, part, name] = /^([^;]+);(.+)$/.exec(heading) ?? [];
    const about = parts.get(part);
    const readProse = (cell: string): Term => literalIn(cell) ?? literal(unescaped(cell));
    if (about) return { about, predicate: names.word(name), type: readProse, split };
    return { type: (cell) => (/^[^"'].*\s/.test(cell) ? readProse(cell) : readWhole(cell)), split };
  };
  const quantityParts = ['low_tolerance', 'high_tolerance', 'unit'].map(
    (name, position): Property => ({
      index: object.index,
      name,
      predicate: names.exact(name),
      split: (cell) => [QUANTITY.exec(cell)?.[position + 2] ?? ''],
      type: (text) => (/^[Q\d+.-]/.test(text) ? read(text) : literal(text)),
    }),
  );
  return {
    properties: [
      ...columns.properties([id, subject.index, predicate.index, object.index], property),
      ...quantityParts.filter(({ name }) => !header.includes(name)),
    ],
    entityOf: (row) => ({
      id: row.cells[id] ? symbols.node(unescaped(row.cells[id])) : undefined,
      triple: {
        subject: read(subject.valueIn(row)),
        predicate: symbols.word(unescaped(row.cells[predicate.index] || 'edge').replace(/^"(.*)"$/, '$1')),
        object: read(object.valueIn(row)),
      },
      isTriple: true,
    }),
  };
}

/** The first character of a value tells its type. Nothing is returned for a symbol. */
function literalIn(cell: string): Term | undefined {
  if (/^".*"$/s.test(cell)) return literal(unescaped(cell.slice(1, -1)));
  const [, text, language] = LANGUAGE_STRING.exec(cell) ?? [];
  if (language) return checkedLanguageLiteral(unescaped(text), language);
  if (cell === 'True' || cell === 'False') return literal(cell.toLowerCase(), XSD.boolean);
  if (cell.startsWith('^')) return dateOf(cell);
  const [, latitude, longitude] = COORDINATES.exec(cell) ?? [];
  if (longitude) return literal(`Point(${Number(longitude)} ${Number(latitude)})`, WKT);
  const number = QUANTITY.exec(cell)?.[1];
  return (number && numberIn(asPlainNumber(number.replace(/\.(?!\d)/, '')), 'point')) || undefined;
}

function dateOf(cell: string): Term {
  const [, whole, year, month = '00', day = '00', time, digits] = DATE.exec(cell) ?? [];
  if (!year) throw badInput(`${excerpt(cell)} is not a date of KGTK, such as ^2021-03-04T00:00:00Z/11.`);
  const precision = digits ? Number(digits) : Infinity;
  if (precision <= PRECISION.year || month === '00') return literal(year, iri(`${STANDARD_PREFIXES.xsd}gYear`));
  if (precision === PRECISION.month || day === '00')
    return literal(`${year}-${month}`, iri(`${STANDARD_PREFIXES.xsd}gYearMonth`));
  if (precision === PRECISION.day || !time) return literal(`${year}-${month}-${day}`, XSD.date);
  return literal(whole, XSD.dateTime);
}

function split(cell: string): string[] {
  return cell.match(/(?:\\.|[^|])+/gs) ?? [];
}

function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  return checkedText(
    text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, code: string | undefined, character: string) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[character] ?? character),
    ),
  );
}

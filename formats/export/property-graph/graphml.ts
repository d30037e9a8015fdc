import type { Losses } from './losses.js';
import type { Projection } from './projection.js';
import { commonType, isList, type Scalar, type Value } from './values.js';

type Domain = 'node' | 'edge';

const GRAPHML_TYPES = ['string', 'long', 'double', 'boolean'];
/** The names under which readers look for labels. */
const RESERVED: Readonly<Record<Domain, readonly string[]>> = { node: ['labels', 'labelV'], edge: ['label', 'labelE'] };
const NOT_XML = /[^\t\n\r -\ufffd]/g;

/** GraphML as APOC writes it, which NetworkX, Gephi and yEd also read. A property gets a key for each of its types. */
export function* writeGraphml({ nodes, edges, names, losses }: Projection): Iterable<string> {
  const keys = new Map<string, string>();
  const keyOf = (domain: Domain, name: string, value: Value): string => {
    const type = typeOf(value);
    const types = isList(value) ? `attr.type="string" attr.list="${type}"` : `attr.type="${type}"`;
    const safeName = RESERVED[domain].includes(name) ? names.expanded(name) : name;
    const declaration = `for="${domain}" attr.name="${escapeXml(safeName, losses)}" ${types}`;
    if (!keys.has(declaration)) keys.set(declaration, `d${keys.size}`);
    return keys.get(declaration) as string;
  };
  for (const [domain, batches] of [
    ['node', nodes],
    ['edge', edges],
  ] as const) {
    for (const batch of batches)
      for (const { properties } of batch) for (const [name, value] of properties) keyOf(domain, name, value);
  }

  yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n';
  yield '<key id="labels" for="node" attr.name="labels" attr.type="string"/>\n';
  yield '<key id="label" for="edge" attr.name="label" attr.type="string"/>\n';
  for (const [declaration, id] of keys) yield `<key id="${id}" ${declaration}/>\n`;
  yield '<graph edgedefault="directed">\n';

  const attribute = (name: string, text: string | undefined): string =>
    text ? ` ${name}="${escapeXml(text, losses)}"` : '';
  const data = (key: string, text: string): string =>
    `<data key="${key}">${escapeXml(text, losses, /[&<>\r\x85\u2028]/g)}</data>`;
  const dataOf = (domain: Domain, properties: ReadonlyMap<string, Value>): string =>
    [...properties].map(([name, value]) => data(keyOf(domain, name, value), format(value, losses))).join('');
  for (const batch of nodes) {
    let text = '';
    for (const { id, labels, properties } of batch) {
      const joined = labels.map((label) => (/^[^<].*:/.test(label) ? `:<${label}>` : `:${label}`)).join('');
      text += `<node${attribute('id', id)}${attribute('labels', joined)}>`;
      text += `${joined && data('labels', joined)}${dataOf('node', properties)}</node>\n`;
    }
    yield text;
  }
  for (const batch of edges) {
    let text = '';
    for (const { id, source, target, label = '', properties } of batch) {
      text += `<edge${attribute('id', id)}${attribute('source', source)}${attribute('target', target)}${attribute('label', label)}>`;
      text += `${data('label', label)}${dataOf('edge', properties)}</edge>\n`;
    }
    yield text;
  }
  yield '</graph>\n</graphml>\n';
}

function typeOf(value: Value): string {
  const type = commonType((isList(value) ? value : [value]).map((item) => item.type));
  return GRAPHML_TYPES.includes(type) ? type : 'string';
}

/** A list is written as JSON. */
function format(value: Value, losses: Losses): string {
  for (const { type, text } of isList(value) ? value : [value])
    if (!GRAPHML_TYPES.includes(type)) losses.add('datatypes', text);
  return isList(value) ? `[${value.map((item) => asJson(item, losses)).join(',')}]` : value.text;
}

function asJson({ type, text }: Scalar, losses: Losses): string {
  if (type !== 'long' && type !== 'double') return type === 'boolean' ? text : JSON.stringify(text);
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) return text;
  losses.add('datatypes', text);
  return JSON.stringify(text);
}

/** By default, escapes for an attribute. */
function escapeXml(text: string, losses: Losses, special = /[&<>"\t\n\r\x85\u2028]/g): string {
  const valid = text.replace(NOT_XML, '\ufffd');
  if (valid !== text) losses.add('characters', text);
  return valid.replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

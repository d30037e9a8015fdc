import type { RdfXmlParser } from 'rdfxml-streaming-parser';

export type Tag = Parameters<RdfXmlParser['onTagResource']>[0];

/** By prefix, the namespaces that the literal's open elements have declared. */
export type Namespaces = ReadonlyMap<string, string>;

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/**
 * The attributes to write for an element inside an XML literal. The literal must stand by itself, so each namespace is
 * declared on the first element that uses it, as in exclusive canonical XML.
 */
export function literalAttributes(tag: Tag, outer: Namespaces): { attributes: Tag['attributes']; inner: Namespaces } {
  const own = Object.values(tag.attributes).filter(({ name, prefix }) => name !== 'xmlns' && prefix !== 'xmlns');
  const inner = new Map(outer);
  const declarations: [name: string, value: string][] = [];
  for (const { prefix, uri } of [tag, ...own.filter((attribute) => attribute.prefix !== '')]) {
    if (prefix === 'xml' || (inner.get(prefix) ?? '') === uri) continue;
    inner.set(prefix, uri);
    declarations.push([prefix ? `xmlns:${prefix}` : 'xmlns', uri]);
  }
  const written = [...declarations.sort(), ...own.map(({ name, value }) => [name, value])];
  const entries = written.map(([name, value]) => [name, { name, value: escapeXml(value, /[&<"]/g) }]);
  return { attributes: Object.fromEntries(entries), inner };
}

export function escapeXml(text: string, special = /[&<>]/g): string {
  return text.replace(special, (character) => ESCAPES[character]);
}

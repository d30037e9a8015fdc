import { type Item, isStatement } from '../api/items.js';
import { colourOf } from '../class-colours.js';
import { button, span } from '../dom.js';
import { truncated } from '../text.js';

export type Open = (item: Item) => void;

const MAX_TEXT_LENGTH = 300;
const MAX_END_LENGTH = 40;

/** The item in words. */
export function describe(item: Item): string {
  if (!isStatement(item)) return truncated(item.label, MAX_TEXT_LENGTH);
  const [subject, object] = [item.subject, item.object].map((end) =>
    isStatement(end) ? `(${describe(end)})` : describe(end),
  );
  return `${subject} → ${item.predicate.label} → ${object}`;
}

export function classDot(classIri: string | undefined): HTMLElement {
  const dot = span('dot');
  dot.style.background = `var(--class-${colourOf(classIri)})`;
  return dot;
}

/** A button that opens an item. An id is never made a link's address here. */
export function itemLink(item: Item, open: Open): HTMLElement {
  const link = button(`item ${item.kind}`, () => open(item), ...contentOf(item));
  link.title = truncated(item.kind === 'Statement' ? describe(item) : item.shortId, MAX_TEXT_LENGTH);
  return link;
}

function contentOf(item: Item): (HTMLElement | string)[] {
  if (item.kind === 'Resource') return [classDot(item.types?.[0]?.iri), describe(item)];
  if (item.kind === 'TripleTerm') return [describe(item)];
  if (item.kind === 'Literal') {
    const language = /"(@[\w-]+)$/.exec(item.shortId)?.[1];
    return [describe(item) || '""', language ? span('muted', ` ${language}`) : ''];
  }
  if (!isStatement(item)) return [span('pill', item.predicate?.label ?? item.label)];
  const [subject, object] = [item.subject, item.object].map((end) =>
    end.predicate ? `(${end.predicate.label})` : truncated(end.label, MAX_END_LENGTH),
  );
  return [`${subject} `, span('pill', item.predicate.label), ` ${object}`];
}

import { LRUCache } from 'lru-cache';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Source } from '../../../storage/source.js';
import type { Links } from './links.js';

export type LinksByGraph = Map<TermId, Links>;

const MAX_LINKS = scaledToMemory(500_000);

function newLinksCache(): LRUCache<TermId, { readonly version: string; readonly links: LinksByGraph }> {
  return new LRUCache({ max: 256, maxSize: MAX_LINKS });
}

/** The links of a predicate as an earlier request read them, if the source can tell that they have not changed since. */
export function cachedLinks(source: Source, predicate: TermId): LinksByGraph | undefined {
  const entry = source.terms.dictionary?.peek(newLinksCache)?.get(predicate);
  return entry && entry.version === source.versionOf?.(predicate) ? entry.links : undefined;
}

/** `size` is the number of links. */
export function cacheLinks(source: Source, predicate: TermId, links: LinksByGraph, size: number): void {
  const version = source.versionOf?.(predicate);
  if (version === undefined) return;
  source.terms.dictionary?.get(newLinksCache).set(predicate, { version, links }, { size: size + 1 });
}

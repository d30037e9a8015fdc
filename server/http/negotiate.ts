import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import type { Exchange } from './exchange.js';
import { HttpError } from './failure.js';
import { withCharset } from './respond.js';

/** A media type that the service can write, and the name that asks for it in `?format=`, if it has one. */
export interface Offer<Format> {
  readonly mediaType: string;
  readonly name?: string | undefined;
  readonly format: Format;
}

/** Chooses by the `format` parameter, which a link can carry, or else by `Accept`. Earlier offers are preferred. */
export function negotiator<Format>(
  offers: readonly Offer<Format>[],
): (exchange: Exchange, name: string | undefined) => Offer<Format> {
  const mediaTypes = offers.map((offer) => withCharset(offer.mediaType));
  const chosen = new LRUCache<string, Offer<Format>>({ max: 64 });

  function byName(name: string): Offer<Format> {
    const offer = offers.find((candidate) => candidate.name === name);
    if (offer) return offer;
    const names = offers.flatMap((candidate) => candidate.name ?? []);
    throw new HttpError(406, `This answer has no format "${name}". It has ${names.join(', ')}.`);
  }

  function byAccept(accept: string): Offer<Format> {
    const mediaType = new Negotiator({ headers: { accept } }).mediaType(mediaTypes);
    if (mediaType === undefined) {
      const available = [...new Set(offers.map((offer) => offer.mediaType))].join(', ');
      throw new HttpError(406, `This answer has no format that the Accept header allows. It has ${available}.`);
    }
    const offer = offers[mediaTypes.indexOf(mediaType)];
    chosen.set(accept, offer);
    return offer;
  }

  return ({ request }, name) => {
    if (name !== undefined) return byName(name);
    const accept = request.headers.accept || '*/*';
    return chosen.get(accept) ?? byAccept(accept);
  };
}

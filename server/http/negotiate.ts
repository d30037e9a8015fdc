import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import { badInput } from '../../core/runtime/errors.js';
import type { Exchange } from './exchange.js';
import { HttpError } from './failure.js';
import type { Parameters } from './parameters.js';
import { withCharset } from './respond.js';

/** A media type that the service can write. */
export interface Offer<Format> {
  readonly mediaType: string;
  /** What asks for it in `?format=`, beside the media type. Messages give the first. */
  readonly names?: readonly string[];
  readonly format: Format;
}

export type FormatChooser<Format> = (exchange: Exchange, parameters: Parameters) => Offer<Format>;

const MEDIA_TYPE_PARAMETER = /;\s*([^\s=;,]+)=("(?:[^"\\]|\\.)*"|[^;,]*)/g;

/** Chooses by the `format` parameter, which a link can carry, or else by `Accept`. Earlier offers are preferred. */
export function negotiator<Format>(offers: readonly Offer<Format>[]): FormatChooser<Format> {
  const mediaTypes = offers.map((offer) => withCharset(offer.mediaType));
  const chosen = new LRUCache<string, Offer<Format>>({ max: 64 });

  function byName(parameters: Parameters): Offer<Format> | undefined {
    const names = parameters.all('format');
    const named = names.flatMap(
      (name) => offers.findLast((offer) => offer.mediaType === name || offer.names?.includes(name)) ?? [],
    );
    if (named.some(({ format }) => format !== named[0].format)) {
      throw badInput(`The parameter "format" may name only one format, not ${names.join(' and ')}.`);
    }
    // SPARQLWrapper guesses at the parameter, sending `output` as well, and expects a server to ignore what it lacks.
    if (named.length > 0 || names.length === 0 || parameters.all('output').includes(names[0])) return named[0];
    const known = offers.flatMap((offer) => offer.names?.[0] ?? []);
    throw new HttpError(406, `This answer has no format "${names[0]}". It has ${known.join(', ')}.`);
  }

  function byAccept(accept: string): Offer<Format> {
    const mediaType = parseAccept(accept).mediaType(mediaTypes);
    if (mediaType === undefined) {
      const available = [...new Set(offers.map((offer) => offer.mediaType))].join(', ');
      throw new HttpError(406, `This answer has no format that the Accept header allows. It has ${available}.`);
    }
    const offer = offers[mediaTypes.indexOf(mediaType)];
    chosen.set(accept, offer);
    return offer;
  }

  return ({ request }, parameters) => {
    const accept = request.headers.accept || '*/*';
    const named = byName(parameters);
    if (!named) return chosen.get(accept) ?? byAccept(accept);
    // A client whose Accept header asks first for the same type is a program, and gets what the header alone would.
    const isProgram = parseAccept(accept).mediaType()?.toLowerCase() === named.mediaType;
    return isProgram ? offers[mediaTypes.indexOf(withCharset(named.mediaType))] : named;
  };
}

/**
 * A parameter such as `version` or `profile` is a preference, which must not rule a type out, so it is dropped. Those
 * that stay are the weight, and the requirements that we could not meet without being misread.
 */
function parseAccept(header: string): Negotiator {
  const accept = header.replace(MEDIA_TYPE_PARAMETER, (parameter, name: string, value: string) =>
    /^(q|charset)$/i.test(name) || /^header="?absent/i.test(`${name}=${value}`) ? parameter : '',
  );
  return new Negotiator({ headers: { accept } });
}

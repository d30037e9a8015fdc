const SAMPLED_CHARACTERS = 7;

/** A hash of only the two ends of a text, where terms mostly differ. It suits a cache, to which a clash is just a miss. */
export function sketchOf(text: string): number {
  const { length } = text;
  let hash = length;
  for (let index = Math.min(SAMPLED_CHARACTERS, (length + 1) >> 1) - 1; index >= 0; index--)
    hash = Math.imul(hash + text.charCodeAt(index) + (text.charCodeAt(length - 1 - index) << 8), 0x9e3779b1);
  return hash >>> 16;
}

/** Every sketch is below this. */
export const SKETCHES = 2 ** 16;

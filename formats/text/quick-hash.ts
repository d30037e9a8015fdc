const SAMPLED_CHARACTERS = 8;
/** As far as the day of a date. */
const SAMPLED_OF_LITERAL = 11;
const QUOTE = 0x22;

/** Every hash is below this. */
export const QUICK_HASHES = 2 ** 16;

/**
 * A hash of only the part where terms mostly differ: the start of a literal, and the end of anything else. It suits a
 * cache, where a collision is only a miss.
 */
export function quickHash(text: string): number {
  const isLiteral = text.charCodeAt(0) === QUOTE;
  const sampled = Math.min(isLiteral ? SAMPLED_OF_LITERAL : SAMPLED_CHARACTERS, text.length);
  const start = isLiteral ? 0 : text.length - sampled;
  let hash = text.length;
  for (let index = start; index < start + sampled; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return Math.imul(hash, 0x9e3779b1) >>> 16;
}

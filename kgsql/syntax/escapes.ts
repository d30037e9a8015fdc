const CHARACTERS: Readonly<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };
const CODE_POINT_ESCAPE = /\\(?:\\|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})/g;

export const STRING_ESCAPE = /\\(?:[tbnrf"'\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})/g;

/** What a well-formed escape stands for, unless that is no Unicode character. */
export function characterOf(sequence: string): string | undefined {
  if (sequence.length === 2) return CHARACTERS[sequence[1]] ?? sequence[1];
  const codePoint = Number.parseInt(sequence.slice(2), 16);
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  return isSurrogate || codePoint > 0x10ffff ? undefined : String.fromCodePoint(codePoint);
}

/** An escape that is not valid stays, and its backslash makes the IRI invalid. */
export function unescapeIri(text: string): string {
  return text.includes('\\') ? text.replace(CODE_POINT_ESCAPE, (sequence) => characterOf(sequence) ?? sequence) : text;
}

export function unescapeLocalName(text: string): string {
  return text.includes('\\') ? text.replaceAll('\\', '') : text;
}

/**
 * SPARQL 1.1 allows `\u` anywhere, even in a keyword or a variable. Only the characters of names are decoded here, so
 * that an escape can never end a string, an IRI or a comment.
 */
export function unescapeNames(text: string): string {
  return text.replace(CODE_POINT_ESCAPE, (sequence) => {
    const character = characterOf(sequence);
    return character !== undefined && /[\w:?$\P{ASCII}]/u.test(character) ? character : sequence;
  });
}

/** A set of characters, as ranges of code points that do not overlap. */
export type Ranges = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;
/** What an XML name may start with. */
// biome-ignore format: a table
export const NAME_STARTS: Ranges = [
  [0x3a, 0x3a], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a], [0xc0, 0xd6], [0xd8, 0xf6], [0xf8, 0x2ff], [0x370, 0x37d],
  [0x37f, 0x1fff], [0x200c, 0x200d], [0x2070, 0x218f], [0x2c00, 0x2fef], [0x3001, 0xd7ff], [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd], [0x10000, 0xeffff],
];
// biome-ignore format: a table
export const NAME_PARTS: Ranges = [...NAME_STARTS, [0x2d, 0x2e], [0x30, 0x39], [0xb7, 0xb7], [0x300, 0x36f], [0x203f, 0x2040]];
// biome-ignore format: a table
export const SPACES: Ranges = [[0x9, 0xa], [0xd, 0xd], [0x20, 0x20]];

export function complement(ranges: Ranges): Ranges {
  const sorted = ranges.toSorted(([left], [right]) => left - right);
  const starts = [0, ...sorted.map(([, last]) => last + 1)];
  const ends = [...sorted.map(([first]) => first - 1), LAST_CODE_POINT];
  return starts.map((start, index) => [start, ends[index]] as const).filter(([first, last]) => first <= last);
}

/** As the members of a character class. RE2 writes a code point as `\x{41}`, and JavaScript as `\u{41}`. */
export function formatRanges(ranges: Ranges, escapeLetter: 'x' | 'u' = 'x'): string {
  return ranges
    .map((range) => range.map((codePoint) => `\\${escapeLetter}{${codePoint.toString(16)}}`).join('-'))
    .join('');
}

import { badInput } from '../../../core/runtime/errors.js';

type Ranges = readonly (readonly [first: number, last: number])[];

const LAST_CODE_POINT = 0x10ffff;
// biome-ignore format: a table
const NAME_STARTS: Ranges = [
  [0x3a, 0x3a], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a], [0xc0, 0xd6], [0xd8, 0xf6], [0xf8, 0x2ff], [0x370, 0x37d],
  [0x37f, 0x1fff], [0x200c, 0x200d], [0x2070, 0x218f], [0x2c00, 0x2fef], [0x3001, 0xd7ff], [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd], [0x10000, 0xeffff],
];
// biome-ignore format: a table
const NAME_PARTS: Ranges = [...NAME_STARTS, [0x2d, 0x2e], [0x30, 0x39], [0xb7, 0xb7], [0x300, 0x36f], [0x203f, 0x2040]];
// biome-ignore format: a table
const SPACES: Ranges = [[0x9, 0xa], [0xd, 0xd], [0x20, 0x20]];

/** XPath's class escapes, which unlike RE2's know all of Unicode, as members of an RE2 class. */
const CLASS_ESCAPES: ReadonlyMap<string, string> = new Map([
  ['\\d', String.raw`\p{Nd}`],
  ['\\D', String.raw`\P{Nd}`],
  ['\\w', String.raw`\p{L}\p{M}\p{N}\p{S}`],
  ['\\W', String.raw`\p{P}\p{Z}\p{C}`],
  ['\\s', spellRanges(SPACES)],
  ['\\S', spellRanges(complement(SPACES))],
  ['\\i', spellRanges(NAME_STARTS)],
  ['\\I', spellRanges(complement(NAME_STARTS))],
  ['\\c', spellRanges(NAME_PARTS)],
  ['\\C', spellRanges(complement(NAME_PARTS))],
]);

const TOKEN = /\\[pP]\{Is|\\.|-\[|./gsu;

/** Rewrites an XPath regular expression, under the flags `s` and `x`, for RE2 with lookbehinds. */
export function translatePattern(pattern: string, flags: string): string {
  let translated = '';
  // How many classes are open: more than one inside a subtraction, `[a-z-[aeiou]]`.
  let depth = 0;
  let followsSubtraction = false;
  for (const [token] of pattern.matchAll(TOKEN)) {
    refuseUnsupported(token);
    const members = CLASS_ESCAPES.get(token);
    if (depth === 0) {
      if (token.endsWith('[') && token !== '\\[') {
        translated += `${token.slice(0, -1)}(?:[`;
        depth++;
      } else if (token === '.') translated += flags.includes('s') ? '(?s:.)' : String.raw`[^\n\r]`;
      else if (members) translated += `[${members}]`;
      else if (!flags.includes('x') || !' \t\n\r'.includes(token)) translated += token;
    } else if (token === '-[') {
      translated += '](?<![';
      depth++;
    } else if (token === ']') {
      translated += followsSubtraction ? ')' : '])';
      followsSubtraction = --depth > 0;
    } else translated += members ?? token;
  }
  return translated;
}

/** These are valid XPath, so to treat them as errors would silently drop rows that match. */
function refuseUnsupported(token: string): void {
  if (/^\\[1-9]$/.test(token)) {
    throw badInput(`Back-references such as ${token} are not supported: they can make a match take exponential time.`);
  }
  if (token.endsWith('{Is')) {
    throw badInput(
      'Unicode blocks such as \\p{IsGreek} are not supported. Name a script, as in \\p{Greek}, or a range.',
    );
  }
}

function complement(ranges: Ranges): Ranges {
  const sorted = ranges.toSorted(([left], [right]) => left - right);
  const starts = [0, ...sorted.map(([, last]) => last + 1)];
  const ends = [...sorted.map(([first]) => first - 1), LAST_CODE_POINT];
  return starts.map((start, index) => [start, ends[index]] as const).filter(([first, last]) => first <= last);
}

function spellRanges(ranges: Ranges): string {
  return ranges.map((range) => range.map((codePoint) => `\\x{${codePoint.toString(16)}}`).join('-')).join('');
}

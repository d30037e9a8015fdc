import { badInput } from '../../../core/runtime/errors.js';
import { rangesOfBlock } from './blocks.js';
import { complement, formatRanges, NAME_PARTS, NAME_STARTS, SPACES } from './ranges.js';

/** XPath's escapes for classes, as members of an RE2 class. RE2's own `\d` and `\w` know only ASCII. */
const CLASS_ESCAPES: ReadonlyMap<string, string> = new Map([
  ['\\d', String.raw`\p{Nd}`],
  ['\\D', String.raw`\P{Nd}`],
  ['\\w', String.raw`\p{L}\p{M}\p{N}\p{S}`],
  ['\\W', String.raw`\p{P}\p{Z}\p{C}`],
  ['\\s', formatRanges(SPACES)],
  ['\\S', formatRanges(complement(SPACES))],
  ['\\i', formatRanges(NAME_STARTS)],
  ['\\I', formatRanges(complement(NAME_STARTS))],
  ['\\c', formatRanges(NAME_PARTS)],
  ['\\C', formatRanges(complement(NAME_PARTS))],
]);

/** The escapes that may hold one case of a letter and not the other. XPath's flag `i` does not widen them. */
const CASE_SENSITIVE = /^\\[pPiIcC]/;

export function isClassEscape(token: string): boolean {
  return CLASS_ESCAPES.has(token) || /^\\[pP]/.test(token);
}

/**
 * An RE2 pattern for one character of a class, given as the tokens between its outer brackets. It gives `undefined`
 * for an invalid class. RE2 has no subtraction, so `[a-z-[aeiou]]` becomes `[a-z](?<![aeiou])`.
 */
export function translateClass(tokens: readonly string[], ignoresCase: boolean): string | undefined {
  const groups: string[][] = [[]];
  let closed = 0;
  for (const token of tokens) {
    if (token === ']') closed++;
    else if (closed > 0) return undefined;
    else if (token === '[' && groups[groups.length - 1].at(-1) === '-') {
      groups[groups.length - 1].pop();
      groups.push([]);
    } else groups[groups.length - 1].push(token);
  }
  const classes = groups.map((group) => translateGroup(group, ignoresCase));
  if (closed !== groups.length - 1 || classes.includes(undefined)) return undefined;
  return classes.reduceRight((subtracted, base) => `(?:${base}(?<!${subtracted}))`);
}

/** A class with no subtraction. */
function translateGroup(tokens: readonly string[], ignoresCase: boolean): string | undefined {
  const isNegated = tokens[0] === '^';
  let members = '';
  let exactMembers = '';
  for (let index = Number(isNegated); index < tokens.length; index++) {
    const token = tokens[index];
    if (!isClassEscape(token)) {
      members += escaped(token);
      const last = tokens[index + 2];
      if (tokens[index + 1] !== '-' || last === undefined || isClassEscape(last)) continue;
      members += `-${escaped(last)}`;
      index += 2;
    } else if (ignoresCase && CASE_SENSITIVE.test(token)) exactMembers += membersOf(token);
    else members += membersOf(token);
  }
  const opening = isNegated ? '[^' : '[';
  if (exactMembers === '') return members === '' ? undefined : `${opening}${members}]`;
  if (members === '') return `(?-i:${opening}${exactMembers}])`;
  const exact = `(?-i:[${exactMembers}])`;
  return isNegated ? `(?:[^${members}](?<!${exact}))` : `(?:[${members}]|${exact})`;
}

function membersOf(classEscape: string): string {
  const block = /^\\[pP]\{Is(.*)\}$/.exec(classEscape)?.[1];
  if (block === undefined) return CLASS_ESCAPES.get(classEscape) ?? classEscape;
  const ranges = rangesOfBlock(block);
  if (ranges.length === 0) {
    throw badInput(`${classEscape} names no block of Unicode 14. A block is written as in \\p{IsBasicLatin}.`);
  }
  return formatRanges(classEscape[1] === 'P' ? complement(ranges) : ranges);
}

function escaped(token: string): string {
  return token === '[' || token === '^' || token === '-' ? `\\${token}` : token;
}

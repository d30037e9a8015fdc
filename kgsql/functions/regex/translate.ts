import { RE2JS } from 're2js';
import { badInput } from '../../../core/runtime/errors.js';
import { isClassEscape, translateClass } from './classes.js';
import { atom, concatenate, type Fragment, MAX_DEPTH, repeat, tooLarge } from './repetition.js';

export type Translation = Pick<Fragment, 'source' | 'captures' | 'size'>;

/** One character, or one escape. RE2's own escapes, such as `\x41` and `\b`, are let through. */
const CHARACTER = String.raw`\\[pPx]\{[^{}]{0,80}\}|\\[pP][A-Z]|\\x\p{AHex}{2}|\\0[0-7]{0,2}|\\.|.`;
const IN_CLASS = new RegExp(CHARACTER, 'suy');
const OPENING = String.raw`\(\?(?:P?<\w+>|<?[=!]|[imsU-]*[:)])`;
const TOKEN = new RegExp(String.raw`\\Q.*?(?:\\E|$)|${OPENING}|\{\d+(?:,\d*)?\}\??|${CHARACTER}`, 'suy');
const COUNT = /^\{(\d+)(?:,(\d*))?\}(\??)$/;
const CAPTURING = /^\((?:\?P?<\w+>)?$/;
/** What a count cannot follow. */
const NOT_REPEATABLE = /^[|*+?]$/;

/**
 * Rewrites an XPath regular expression for RE2 with lookbehinds. The caller applies the flags `i` and `m`.
 *
 * An invalid pattern gives `undefined`, or a translation that RE2 rejects: SPARQL makes it an error in the expression,
 * which a filter takes as false. A valid pattern that RE2 cannot run must not look like that, so it throws.
 */
export function translatePattern(pattern: string, flags: string): Translation | undefined {
  if (flags.includes('q')) return atom(RE2JS.quote(pattern), pattern.length);
  const tokens = new Tokens(flags.includes('x') ? withoutSpaces(pattern) : pattern);
  const enclosing: Fragment[][] = [];
  let fragments: Fragment[] = [];
  let groupCount = 0;
  let canRepeat = false;
  for (let token = tokens.next(TOKEN); token !== undefined; token = tokens.next(TOKEN)) {
    refuseUnsupported(token);
    const count = COUNT.exec(token);
    const opensGroup = token[0] === '(' && !token.endsWith(')');
    if (count) {
      const min = Number(count[1]);
      const max = count[2] === '' ? Infinity : Number(count[2] ?? min);
      if (!canRepeat || min > max) return undefined;
      fragments.push(repeat(fragments.pop() as Fragment, min, max, count[3] === '?'));
    } else if (opensGroup) {
      if (enclosing.push(fragments) > MAX_DEPTH) throw tooLarge();
      fragments = [CAPTURING.test(token) ? { ...atom('(', 0), captures: [++groupCount] } : atom(token, 0)];
    } else if (token === ')') {
      const outer = enclosing.pop();
      if (!outer) return undefined;
      outer.push(concatenate([...fragments, atom(')', 0)]));
      fragments = outer;
    } else {
      const source = translateAtom(token, tokens, flags);
      if (source === undefined) return undefined;
      fragments.push(atom(source));
    }
    canRepeat = !count && !opensGroup && !NOT_REPEATABLE.test(token);
  }
  return enclosing.length === 0 ? concatenate(fragments) : undefined;
}

function translateAtom(token: string, tokens: Tokens, flags: string): string | undefined {
  if (token === '.') return flags.includes('s') ? '(?s:.)' : String.raw`[^\n\r]`;
  if (token !== '[' && !isClassEscape(token)) return token;
  const members = token === '[' ? tokens.restOfClass() : [token];
  return members && translateClass(members, flags.includes('i'));
}

function refuseUnsupported(token: string): void {
  if (/^\\[1-9]$/.test(token)) {
    throw badInput(`Back-references such as ${token} are not supported: they can make a match take exponential time.`);
  }
  if (token === '(?=' || token === '(?!') {
    throw badInput(
      `Lookaheads such as ${token}…) are not supported. Combine two calls of REGEX with && and ! instead.`,
    );
  }
}

/** The flag `x` removes white space everywhere but in classes, even from the middle of a count or an escape. */
function withoutSpaces(pattern: string): string {
  let result = '';
  let depth = 0;
  let isEscaped = false;
  let previous = '';
  for (const character of pattern) {
    if (depth === 0 && ' \t\n\r'.includes(character)) continue;
    if (!isEscaped && character === '[' && (depth === 0 || previous === '-')) depth++;
    if (!isEscaped && character === ']' && depth > 0) depth--;
    previous = isEscaped ? '' : character;
    isEscaped = previous === '\\';
    result += character;
  }
  return result;
}

class Tokens {
  #offset = 0;

  constructor(private readonly text: string) {}

  /** `syntax` is sticky, and matches any character. */
  next(syntax: RegExp): string | undefined {
    syntax.lastIndex = this.#offset;
    const token = syntax.exec(this.text)?.[0];
    this.#offset += token?.length ?? 0;
    return token;
  }

  /** The tokens up to the bracket that closes the class just opened, or `undefined` if none does. */
  restOfClass(): string[] | undefined {
    const tokens: string[] = [];
    let depth = 1;
    for (let token = this.next(IN_CLASS); token !== undefined; token = this.next(IN_CLASS)) {
      if (token === '[' && tokens.at(-1) === '-') depth++;
      if (token === ']' && --depth === 0) return tokens;
      tokens.push(token);
    }
    return undefined;
  }
}

import { LRUCache } from 'lru-cache';
import { type Matcher, RE2JS, RE2JSException } from 're2js';
import type { Budget } from '../../../core/runtime/budget.js';
import { checkLength, checkProgress, runInterruptibly } from '../guards.js';
import type { Scope } from '../scope.js';
import { booleanValue, isSimpleString, stringValue, type Value } from '../value.js';
import { tooLarge } from './repetition.js';
import { type Translation, translatePattern } from './translate.js';

/** Characters times instructions: up to here a match takes about ten milliseconds at worst. */
const QUICK_WORK = 500_000;
const NEGLIGIBLE_WORK = 2_000;
/** A pattern of up to this length compiles quickly, whatever it is. */
const SHORT_PATTERN = 48;
/** A pattern that has up to this many characters and classes once its counts are written out compiles quickly too. */
const SMALL_SIZE = 1_500;
/** RE2's complaints about a pattern that is valid, but beyond its limits. */
const OVER_LIMIT = /too large|nests too deeply/;
const FLAGS = /^[smixq]*$/;

interface Program {
  readonly regex: RE2JS;
  /** For each group of the pattern, from 0, the groups of `regex` that stand for it. A large count makes copies. */
  readonly groups: readonly (readonly number[])[];
}

/** Sized in instructions. Each program also keeps the states of its automaton, so few are kept. */
const programs = new LRUCache<string, Program>({
  max: 32,
  maxSize: 250_000,
  sizeCalculation: ({ regex }, key) => regex.programSize() + key.length,
});

/** One REGEX or REPLACE in a command. It remembers its last pattern, which is usually its only one. */
export class RegexCall {
  #pattern: string | undefined;
  #flags = '';
  #program: Program | undefined;
  /** A copy for work that may be interrupted, which could leave the caches of a shared program half changed. */
  #unshared: RE2JS | undefined;

  constructor(private readonly scope: Scope) {}

  test(subject: Value, pattern: Value, flags?: Value): Value | undefined {
    const program = this.#programFor(pattern, flags);
    if (program === undefined || subject.kind !== 'string') return undefined;
    const { text } = subject;
    return booleanValue(
      this.#run(program.regex, text.length * program.regex.programSize(), (regex) => regex.test(text)),
    );
  }

  replace(subject: Value, pattern: Value, replacement: Value, flags?: Value): Value | undefined {
    const program = this.#programFor(pattern, flags);
    if (program === undefined || subject.kind !== 'string' || !isSimpleString(replacement)) return undefined;
    const { text, language } = subject;
    // Each match may have to read the rest of the text, and writes the whole replacement.
    const work = (text.length + 1) * ((text.length * program.regex.programSize()) / 2 + replacement.text.length);
    return this.#run(program.regex, work, (regex) => {
      const parts = this.#flags.includes('q') ? [replacement.text] : parseReplacement(replacement.text, program);
      if (parts === undefined || regex.test('')) return undefined;
      return stringValue(replaceAll(text, regex, parts, this.scope.budget), language);
    });
  }

  #programFor(pattern: Value, flags: Value | undefined): Program | undefined {
    if (!isSimpleString(pattern) || (flags && !isSimpleString(flags))) return undefined;
    const letters = flags?.text ?? '';
    if (pattern.text !== this.#pattern || letters !== this.#flags) {
      this.#program = FLAGS.test(letters) ? cachedProgram(pattern.text, letters, this.scope) : undefined;
      this.#unshared = undefined;
      this.#pattern = pattern.text;
      this.#flags = letters;
    }
    return this.#program;
  }

  #run<T>(shared: RE2JS, work: number, match: (program: RE2JS) => T): T {
    if (work > NEGLIGIBLE_WORK) checkProgress(0, this.scope);
    if (work <= QUICK_WORK) return match(shared);
    const kept = this.#unshared;
    this.#unshared = undefined;
    return runInterruptibly(() => {
      const program = kept ?? RE2JS.compile(shared.pattern(), shared.flags());
      const result = match(program);
      this.#unshared = program;
      return result;
    }, this.scope);
  }
}

/** Whether REGEX accepts the pattern with these flags. */
export function isValidPattern(pattern: string, flags: string): boolean {
  const translation = FLAGS.test(flags) ? translatePattern(pattern, flags) : undefined;
  return translation !== undefined && compile(translation, flags) !== undefined;
}

function cachedProgram(pattern: string, flags: string, scope: Scope): Program | undefined {
  const key = `${flags}/${pattern}`;
  let program = programs.get(key);
  if (program === undefined) {
    checkProgress(pattern.length, scope);
    const run = <T>(isQuick: boolean, work: () => T): T => (isQuick ? work() : runInterruptibly(work, scope));
    const isShort = pattern.length <= SHORT_PATTERN;
    const translation = run(isShort, () => translatePattern(pattern, flags));
    program = translation && run(isShort && translation.size <= SMALL_SIZE, () => compile(translation, flags));
    if (program) programs.set(key, program);
  }
  return program;
}

/** Gives `undefined` for an invalid pattern. */
function compile({ source, captures }: Translation, flags: string): Program | undefined {
  let options = RE2JS.LOOKBEHINDS;
  if (flags.includes('i')) options |= RE2JS.CASE_INSENSITIVE;
  if (flags.includes('m')) options |= RE2JS.MULTILINE;
  const groups = [[0]];
  for (const [index, group] of captures.entries()) {
    groups[group] ??= [];
    groups[group].push(index + 1);
  }
  try {
    return { regex: RE2JS.compile(source, options), groups };
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    if (OVER_LIMIT.test(error.message)) throw tooLarge();
    return undefined;
  }
}

/** Text to copy, or the copies of a group. */
type ReplacementPart = string | readonly number[];

function parseReplacement(replacement: string, { groups }: Program): ReplacementPart[] | undefined {
  const parts: ReplacementPart[] = [];
  for (const [token] of replacement.matchAll(/[^\\$]+|\\[\\$]?|\$\d*/g)) {
    if (token === '\\' || token === '$') return undefined;
    if (token[0] !== '$') {
      parts.push(token[0] === '\\' ? token[1] : token);
      continue;
    }
    // The reference takes as many digits as still name a group.
    let end = 2;
    while (end < token.length && Number(token.slice(1, end + 1)) < groups.length) end++;
    parts.push(groups[Number(token.slice(1, end))] ?? '', token.slice(end));
  }
  return parts;
}

function replaceAll(text: string, program: RE2JS, parts: readonly ReplacementPart[], budget: Budget): string {
  const matcher = program.matcher(text);
  let result = '';
  let copied = 0;
  while (matcher.find()) {
    result += text.slice(copied, matcher.start());
    for (const part of parts) {
      result += typeof part === 'string' ? part : lastCapture(matcher, part);
      checkLength(result.length, budget);
    }
    copied = matcher.end();
  }
  return result + text.slice(copied);
}

/** A repeated group captures what it matched last, which is in the last of its copies that took part. */
function lastCapture(matcher: Matcher, copies: readonly number[]): string {
  const last = copies.findLast((copy) => matcher.start(copy) >= 0);
  return last === undefined ? '' : (matcher.group(last) ?? '');
}

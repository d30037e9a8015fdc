import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException } from 're2js';
import type { Budget } from '../../../core/runtime/budget.js';
import { checkLength, checkProgress, runInterruptibly } from '../guards.js';
import type { Scope } from '../scope.js';
import { booleanValue, isSimpleString, stringValue, type Value } from '../value.js';
import { translatePattern } from './regex-syntax.js';

/** Characters times instructions: up to here a match takes about ten milliseconds at worst. */
const QUICK_WORK = 500_000;
const NEGLIGIBLE_WORK = 2_000;
/** A pattern of up to this length compiles quickly, whatever it is. */
const SHORT_PATTERN = 48;

/** Sized in instructions. Each program also keeps the states of its automaton, so few are kept. */
const programs = new LRUCache<string, RE2JS>({
  max: 32,
  maxSize: 200_000,
  sizeCalculation: (program, key) => program.programSize() + key.length,
});

/** One REGEX or REPLACE in a command. It remembers its last pattern, which is usually its only one. */
export class RegexCall {
  #pattern: string | undefined;
  #flags = '';
  #program: RE2JS | undefined;
  /** A copy for work that may be interrupted, which could leave the caches of a shared program half changed. */
  #unshared: RE2JS | undefined;

  constructor(private readonly scope: Scope) {}

  test(subject: Value, pattern: Value, flags?: Value): Value | undefined {
    const program = this.#programFor(pattern, flags);
    if (program === undefined || subject.kind !== 'string') return undefined;
    const { text } = subject;
    return booleanValue(this.#run(program, text.length * program.programSize(), (regex) => regex.test(text)));
  }

  replace(subject: Value, pattern: Value, replacement: Value, flags?: Value): Value | undefined {
    const program = this.#programFor(pattern, flags);
    if (program === undefined || subject.kind !== 'string' || !isSimpleString(replacement)) return undefined;
    const { text, language } = subject;
    // Each match may have to read the rest of the text, and writes the whole replacement.
    const work = (text.length + 1) * ((text.length * program.programSize()) / 2 + replacement.text.length);
    return this.#run(program, work, (regex) => {
      const parts = this.#flags.includes('q') ? [replacement.text] : parseReplacement(replacement.text, regex);
      if (parts === undefined || regex.test('')) return undefined;
      return stringValue(replaceAll(text, regex, parts, this.scope.budget), language);
    });
  }

  #programFor(pattern: Value, flags: Value | undefined): RE2JS | undefined {
    if (!isSimpleString(pattern) || (flags && !isSimpleString(flags))) return undefined;
    const letters = flags?.text ?? '';
    if (pattern.text !== this.#pattern || letters !== this.#flags) {
      this.#program = /^[smixq]*$/.test(letters) ? cachedProgram(pattern.text, letters, this.scope) : undefined;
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

function cachedProgram(pattern: string, flags: string, scope: Scope): RE2JS | undefined {
  const key = `${flags}/${pattern}`;
  let program = programs.get(key);
  if (program === undefined) {
    checkProgress(pattern.length, scope);
    const build = (): RE2JS | undefined => compile(pattern, flags);
    program = pattern.length <= SHORT_PATTERN ? build() : runInterruptibly(build, scope);
    if (program) programs.set(key, program);
  }
  return program;
}

function compile(pattern: string, flags: string): RE2JS | undefined {
  const isLiteral = flags.includes('q');
  let options = RE2JS.LOOKBEHINDS;
  if (flags.includes('i')) options |= RE2JS.CASE_INSENSITIVE;
  if (flags.includes('m')) options |= RE2JS.MULTILINE;
  try {
    return RE2JS.compile(isLiteral ? RE2JS.quote(pattern) : translatePattern(pattern, flags), options);
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}

/** Text to copy, and the numbers of groups. */
type ReplacementPart = string | number;

function parseReplacement(replacement: string, program: RE2JS): ReplacementPart[] | undefined {
  const parts: ReplacementPart[] = [];
  for (const [token] of replacement.matchAll(/[^\\$]+|\\[\\$]?|\$\d*/g)) {
    if (token === '\\' || token === '$') return undefined;
    if (token[0] !== '$') {
      parts.push(token[0] === '\\' ? token[1] : token);
      continue;
    }
    // The reference takes as many digits as still name a group.
    let end = 2;
    while (end < token.length && Number(token.slice(1, end + 1)) <= program.groupCount()) end++;
    const group = Number(token.slice(1, end));
    parts.push(group <= program.groupCount() ? group : '', token.slice(end));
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
      result += typeof part === 'string' ? part : (matcher.group(part) ?? '');
      checkLength(result.length, budget);
    }
    copied = matcher.end();
  }
  return result + text.slice(copied);
}

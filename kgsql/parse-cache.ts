import { LRUCache } from 'lru-cache';
import { type Limits, limitExceeded } from '../storage/limits.js';
import type { Dialect } from './dialect.js';
import { type ParsedCommand, parseCommand } from './syntax/parse.js';

const LONGEST_CACHED = 16_384;

/** Parses a command once, however often it comes. No answer is cached, and no plan. */
export class ParseCache {
  readonly #recent = new LRUCache<string, ParsedCommand>({ maxSize: 2 ** 20, sizeCalculation: (_, key) => key.length });
  /** A long command is kept only until the collector wants it, which covers asking what it is and then running it. */
  #long: WeakRef<{ readonly key: string; readonly parsed: ParsedCommand }> | undefined;

  parse(text: string, dialect: Dialect, { maxCommandSize, maxNesting, maxMemory }: Limits): ParsedCommand {
    // Parsing cannot pause, so only this bounds how long it holds other requests up.
    if (text.length > maxCommandSize) throw limitExceeded('maxCommandSize', maxCommandSize);
    const key = `${dialect} ${maxNesting} ${text}`;
    const isLong = key.length > LONGEST_CACHED;
    const long = this.#long?.deref();
    const known = isLong ? (long?.key === key ? long.parsed : undefined) : this.#recent.get(key);
    if (known) return known;
    const parsed = parseCommand(text, { dialect, maxNesting, maxMemory });
    if (isLong) this.#long = new WeakRef({ key, parsed });
    else this.#recent.set(key, parsed);
    return parsed;
  }
}

import { LRUCache } from 'lru-cache';
import type { Budget } from '../core/runtime/budget.js';
import { hasCode } from '../core/runtime/errors.js';
import { limitExceeded } from '../core/runtime/limits.js';
import type { Command } from './algebra/command.js';
import type { LoweringOptions } from './algebra/lower/context.js';
import { inBackground } from './background/thread.js';
import type { Dialect } from './dialect.js';
import { lowerChecked, type Outline, outlineOf } from './prepare.js';
import { type ParseOptions, parseCommand } from './syntax/parse.js';

/** Parsing and lowering cannot pause. Up to these sizes of text and algebra they take about ten milliseconds. */
const MAX_IN_PLACE_LENGTH = 32_768;
const MAX_BYTES_IN_PLACE = 2 ** 20;
/** About what the algebra of a long command keeps. */
const BYTES_PER_CHARACTER = 8;

type Bindings = Pick<LoweringOptions, 'prefixes' | 'parameters' | 'baseIri'>;

/** A text that has been found to be a command. */
export interface CheckedCommand extends Outline {
  lower(bindings: Bindings, budget: Budget): Command | Promise<Command>;
}

/** Turns texts into commands: a short one once, however often it comes, and a long one on another thread. */
export class Commands {
  readonly #short = new LRUCache<string, CheckedCommand>({ maxSize: 2 ** 20, sizeCalculation: (_, key) => key.length });
  /** A request may ask what its command is before it runs it. */
  readonly #long = new WeakMap<Budget, { text: string; dialect: Dialect; command: Promise<CheckedCommand> }>();

  parse(text: string, dialect: Dialect, budget: Budget): CheckedCommand | Promise<CheckedCommand> {
    const { maxCommandSize, maxNesting, maxMemory } = budget.limits;
    if (text.length > maxCommandSize) throw limitExceeded('maxCommandSize', maxCommandSize);
    const options = { dialect, maxNesting, maxMemory };
    if (text.length > MAX_IN_PLACE_LENGTH) {
      const known = this.#long.get(budget);
      if (known?.text === text && known.dialect === dialect) return known.command;
      const command = parseInBackground(text, options, budget);
      this.#long.set(budget, { text, dialect, command });
      return command;
    }
    const key = `${dialect} ${maxNesting} ${text}`;
    let command = this.#short.get(key);
    if (!command) {
      command = parseInPlace(text, options);
      this.#short.set(key, command);
    }
    return command;
  }
}

function parseInPlace(text: string, options: ParseOptions): CheckedCommand {
  const parsed = parseCommand(text, options);
  return {
    ...outlineOf(parsed),
    lower({ prefixes, parameters, baseIri }, budget) {
      const { maxPatterns } = budget.limits;
      const maxMemory = Math.min(budget.limits.maxMemory, MAX_BYTES_IN_PLACE);
      try {
        return lowerChecked(parsed, { prefixes, parameters, baseIri, maxPatterns, maxMemory });
      } catch (error) {
        // Paths and prefixes let a short text stand for a great deal.
        const isLarge = hasCode(error, 'LIMIT_EXCEEDED') && error.details.limit === 'maxMemory';
        if (!isLarge || maxMemory === budget.limits.maxMemory) throw error;
        return lowerInBackground(text, options, { prefixes, parameters, baseIri }, budget);
      }
    },
  };
}

async function parseInBackground(text: string, options: ParseOptions, budget: Budget): Promise<CheckedCommand> {
  return {
    ...(await inBackground('outlineOfText', [text, options], budget)),
    lower: (bindings, within) => lowerInBackground(text, options, bindings, within),
  };
}

function lowerInBackground(text: string, options: ParseOptions, bindings: Bindings, budget: Budget): Promise<Command> {
  const { maxPatterns, maxMemory } = budget.limits;
  budget.reserve(text.length * BYTES_PER_CHARACTER);
  return inBackground('lowerText', [text, options, { ...bindings, maxPatterns, maxMemory }], budget);
}

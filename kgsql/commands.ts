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

/** Parsing and lowering cannot pause. Up to these sizes they take about ten milliseconds; beyond, a worker does them. */
const MAX_LENGTH_IN_PLACE = 32_768;
const MAX_BYTES_IN_PLACE = 2 ** 20;
/** About how much memory the algebra of a long command takes, for each character of its text. */
const BYTES_PER_CHARACTER = 8;

type LoweringInputs = Pick<LoweringOptions, 'prefixes' | 'parameters' | 'baseIri'>;

/** A text that parses, and is ready to be lowered with one request's prefixes and parameters. */
export interface CheckedCommand extends Outline {
  lower(inputs: LoweringInputs, budget: Budget): Command | Promise<Command>;
}

/** Parses commands. The syntax trees of short texts are cached, and long texts are parsed on a worker thread. */
export class Commands {
  readonly #short = new LRUCache<string, CheckedCommand>({ maxSize: 2 ** 20, sizeCalculation: (_, key) => key.length });
  /** By request, as one may outline its command before it runs it, and a long text should be parsed only once. */
  readonly #long = new WeakMap<Budget, { text: string; dialect: Dialect; command: Promise<CheckedCommand> }>();

  parse(text: string, dialect: Dialect, budget: Budget): CheckedCommand | Promise<CheckedCommand> {
    const { maxCommandSize, maxNesting, maxMemory } = budget.limits;
    if (text.length > maxCommandSize) throw limitExceeded('maxCommandSize', maxCommandSize);
    const options = { dialect, maxNesting, maxMemory };
    if (text.length > MAX_LENGTH_IN_PLACE) {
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
        // Paths and prefixes can expand a short text into large algebra, which a worker then lowers.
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
    lower: (inputs, requestBudget) => lowerInBackground(text, options, inputs, requestBudget),
  };
}

function lowerInBackground(
  text: string,
  options: ParseOptions,
  inputs: LoweringInputs,
  budget: Budget,
): Promise<Command> {
  const { maxPatterns, maxMemory } = budget.limits;
  budget.reserve(text.length * BYTES_PER_CHARACTER);
  return inBackground('lowerText', [text, options, { ...inputs, maxPatterns, maxMemory }], budget);
}

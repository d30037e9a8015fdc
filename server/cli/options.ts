import { type Command, InvalidArgumentError, Option } from 'commander';

const SIZE_UNITS = { b: 1, kb: 2 ** 10, kib: 2 ** 10, mb: 2 ** 20, mib: 2 ** 20, gb: 2 ** 30, gib: 2 ** 30 };
const TIME_UNITS = { ms: 1, s: 1000, min: 60_000 };
/** More would be a slip of the finger, which starts enough processes to stall a machine. */
const MAX_WORKERS = 256;
const SWITCH_VALUES = new Map(Object.entries({ 1: true, true: true, yes: true, 0: false, false: false, no: false }));

/** A flag that an environment variable can set too: `--max-rows` and `KGSQL_MAX_ROWS`. An empty variable counts as unset. */
export function setting(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return process.env[variableOf(option)] === '' ? option : option.env(variableOf(option));
}

/** A flag with no value. Commander would take `KGSQL_READ_ONLY=false` as true, so the variable is read here. */
export function switchSetting(flag: string, description: string): Option {
  const variable = variableOf(new Option(flag));
  const option = new Option(flag, `${description} (env: ${variable})`);
  const text = process.env[variable];
  if (!text) return option;
  const value = SWITCH_VALUES.get(text.toLowerCase());
  if (value === undefined) throw new InvalidArgumentError(`${variable} is true or false, not "${text}".`);
  return option.default(value);
}

/** A flag that may be repeated. Its variable holds the values with spaces between them, and flags replace it. */
export function listSetting(flags: string, description: string, separator = /\s+/): Option {
  return setting(flags, `${description}; repeatable`).argParser((text, earlier: string[] = []) => {
    const values = text.split(separator).filter(Boolean);
    if (values.length === 0) throw new InvalidArgumentError('It is empty.');
    return [...earlier, ...values];
  });
}

/** Reads a positive amount, such as `30s` for the unit `ms`, `64MB` for `bytes`, or `none` for no limit. */
export function amountParser(unit: string): (text: string) => number {
  const suffixes = new Map(Object.entries(unit === 'bytes' ? SIZE_UNITS : unit === 'ms' ? TIME_UNITS : {}));
  const example = { bytes: ', a size such as 64MB', ms: ', a time such as 30s' }[unit] ?? '';
  return (text) => {
    if (text === 'none') return Number.POSITIVE_INFINITY;
    const [, digits, suffix] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/i.exec(text) ?? [];
    const amount = Math.floor(Number(digits) * (suffix ? (suffixes.get(suffix.toLowerCase()) ?? 0) : 1));
    if (amount >= 1) return amount;
    throw new InvalidArgumentError(`Give a positive number of ${unit}${example}, or "none".`);
  };
}

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

export function parseWorkers(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_WORKERS) return Number(text);
  throw new InvalidArgumentError(`Give a number from 1 to ${MAX_WORKERS}, such as that of the cores.`);
}

function variableOf(option: Option): string {
  return `KGSQL_${option.name().toUpperCase().replaceAll('-', '_')}`;
}

export function asOfOption(): Option {
  return new Option('--as-of <commit>', 'read the graph as of a commit, or of a time such as 2024-03-05T14:30:00Z');
}

export function addAuthorshipOptions(command: Command): void {
  command
    .addOption(setting('--author <name>', 'who the commit is by'))
    .option('--message <text>', 'why the commit is made');
}

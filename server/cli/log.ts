import { Command, InvalidArgumentError, Option } from 'commander';
import { serialize } from '../../core/terms/serialize.js';
import type { Statement } from '../../core/terms/statement.js';
import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { tableLines } from '../../formats/results/table.js';
import type { Reader } from '../../kgsql/api.js';
import type { PlacedChange } from '../../kgsql/history/history.js';
import type { Commit } from '../../storage/log/commit-log.js';
import { counted, print } from './output.js';
import { addStoreOptions, checkStoreExists, type StoreOptions, withWholeStore } from './store-options.js';

const COMMITS_AT_ONCE = 1000;
const COMMIT_COLUMNS = ['commit', 'time', 'author', 'inserted', 'updated', 'deleted', 'message'];
const CHANGE_COLUMNS = ['change', 'subject', 'predicate', 'object', 'graph', 'id'];

interface LogFlags extends StoreOptions {
  readonly format: 'table' | 'json';
  readonly limit?: number;
}

export function logCommand(): Command {
  const command = new Command('log')
    .description('list the commits, newest first, or show one with its changes')
    .argument('[commit]', "a commit's number", parseCount)
    .option('-n, --limit <count>', 'list only so many commits', parseCount)
    .addOption(new Option('--format <name>', 'json is one object a line').choices(['table', 'json']).default('table'))
    .action((number: number | undefined, flags: LogFlags) => {
      checkStoreExists(flags);
      return withWholeStore(flags, {}, (reader) =>
        print(number === undefined ? listCommits(reader, flags) : showCommit(reader, number, flags)),
      );
    });
  return addStoreOptions(command);
}

async function* listCommits(reader: Reader, { format, limit = Infinity }: LogFlags): AsyncIterable<string> {
  const history = await reader.history();
  const { oldest, latest } = history.bounds;
  const end = Math.max(oldest, latest - limit);
  for (let first = latest; first > end; first -= COMMITS_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(COMMITS_AT_ONCE, first - end) }, (_, step) => first - step);
    yield formatCommits((await history.commits(numbers)) as Commit[], format);
  }
  if (format === 'json') return;
  const dropped = oldest > 0 ? `; the history up to commit ${oldest} has been dropped` : '';
  yield `(${counted(latest - end, 'commit')}${dropped})\n`;
}

async function* showCommit(reader: Reader, number: number, { format }: LogFlags): AsyncIterable<string> {
  const { checkChangesKept } = await import('../../kgsql/history/as-of.js');
  const history = await reader.history();
  checkChangesKept(number, history.bounds);
  const [commit] = (await history.commits([number])) as [Commit];
  yield formatCommits([commit], format);
  for await (const changes of history.allChanges(commit)) {
    if (format === 'json') yield changes.map((change) => jsonLine(changeAsJson(change))).join('');
    else yield `\n${table(CHANGE_COLUMNS, changes.flatMap(changeRows), await reader.prefixes())}`;
  }
}

function formatCommits(commits: readonly Commit[], format: LogFlags['format']): string {
  const described = commits.map(({ number, time, author = null, inserted, updated, deleted, message = null }) => {
    return { number, time: new Date(time).toISOString(), author, inserted, updated, deleted, message };
  });
  if (format === 'json') return described.map(jsonLine).join('');
  const cell = (value: string | number | null): Term | undefined =>
    value === null ? undefined : literal(String(value), typeof value === 'number' ? XSD.integer : XSD.string);
  return table(
    COMMIT_COLUMNS,
    described.map((commit) => Object.values(commit).map(cell)),
    new Map(),
  );
}

function changeRows(change: PlacedChange): (Term | undefined)[][] {
  const row = (label: string, { subject, predicate, object, graph, id }: Statement): (Term | undefined)[] => {
    return [literal(label, XSD.string), subject, predicate, object, graph ?? undefined, id];
  };
  if (change.kind !== 'changed') return [row(change.kind, change.statement)];
  return [row('changed from', change.before), row('changed to', change.statement)];
}

function changeAsJson(change: PlacedChange): object {
  const parts = (statement: Statement): object =>
    Object.fromEntries(Object.entries(statement).map(([slot, term]) => [slot, term && serialize(term)]));
  return {
    kind: change.kind,
    statement: parts(change.statement),
    ...(change.kind === 'changed' && { before: parts(change.before) }),
  };
}

function table(...parts: Parameters<typeof tableLines>): string {
  return tableLines(...parts)
    .map((line) => `${line}\n`)
    .join('');
}

function jsonLine(value: object): string {
  return `${JSON.stringify(value)}\n`;
}

function parseCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

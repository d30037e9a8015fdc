import { badInput } from '../../core/runtime/errors.js';
import type { Statement } from '../../core/terms/statement.js';
import { parseTime } from '../../kgsql/history/as-of.js';
import { checkedAuthorship } from '../../kgsql/history/authorship.js';
import { checkedIri, checkedTerm } from '../checked-terms.js';
import type { Backup } from './backup.js';

type Members = Readonly<Record<string, unknown>>;

/** Checks the lines that follow a backup's header, and puts them in a `Backup`. */
export class BackupReader {
  constructor(private readonly backup: Backup) {}

  readStatement(statement: Statement): void {
    if (!this.backup.lastCommit) throw badInput('A statement comes before the line with "base".');
    this.backup.write(statement);
  }

  /** Tells whether the line is the file's last. */
  readObject(line: Members): boolean {
    const { backup } = this;
    const { prefix, namespace, source, record, deleted } = line;
    if (typeof prefix === 'string' && typeof namespace === 'string') backup.prefixes.set(prefix, checkedIri(namespace));
    else if (typeof source === 'string' && typeof record === 'string') backup.sources.set(source, record);
    else if (typeof deleted === 'string' && backup.lastCommit?.isBase === false) backup.delete(checkedTerm(deleted));
    else if ('base' in line || 'commit' in line) this.#readCommit(line);
    else if ('changes' in line) return this.#readEnd(line);
    else throw badInput('Expected a statement, a deletion, a commit, a prefix or the count of changes.');
    return false;
  }

  #readCommit({ base, commit, time, author, message }: Members): void {
    const last = this.backup.lastCommit;
    const number = last ? commit : base;
    if (
      typeof number !== 'number' ||
      !Number.isSafeInteger(number) ||
      number < 0 ||
      (last && number !== last.number + 1)
    )
      throw badInput(last ? `Expected commit ${last.number + 1}.` : 'Expected the line with "base".');
    const milliseconds = number === 0 ? 0 : parseTime(String(time)).getTime();
    if (last && milliseconds < last.time) throw badInput(`Commit ${number} has an earlier time than the one before.`);
    if (!isText(author) || !isText(message)) throw badInput("A commit's author and message are strings.");
    this.backup.begin({ number, time: milliseconds, isBase: !last, ...checkedAuthorship({ author, message }) });
  }

  #readEnd({ changes, latest }: Members): true {
    const { size, lastCommit } = this.backup;
    if (changes !== size || latest !== lastCommit?.number || !lastCommit) {
      const found = `${size} changes up to commit ${lastCommit?.number}`;
      throw badInput(`The file was written with ${changes} changes up to commit ${latest}, and has ${found}.`);
    }
    this.backup.endPart();
    return true;
  }
}

function isText(value: unknown): value is string | undefined {
  return value === undefined || typeof value === 'string';
}

import { badInput } from '../../core/runtime/errors.js';
import { isIri, isResource } from '../../core/terms/term.js';
import type { Backup } from '../backup/backup.js';
import { BackupReader } from '../backup/read-backup.js';
import { checkedIri, checkedTerm } from '../checked-terms.js';
import { type DocumentSink, syntaxError } from '../staging/document-sink.js';
import { linesOf, wholeLines } from '../text/lines.js';

const VERSION = 2;

export interface KgsqlFileOptions {
  /** Takes a file with history. Without it, such a file is refused. */
  readonly openBackup?: (() => Backup) | undefined;
}

/** Reads the lossless format of docs/import-export.md. Every version ever written stays readable. */
export async function readKgsqlFile(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  options: KgsqlFileOptions = {},
): Promise<void> {
  const file = new KgsqlFile(sink, options);
  for await (const block of wholeLines(text)) for (const json of linesOf(block)) file.read(json);
  file.end();
}

class KgsqlFile {
  #line = 0;
  #statements = 0;
  #part: 'header' | 'body' | 'ended' = 'header';

  #backup: BackupReader | undefined;

  constructor(
    private readonly sink: DocumentSink,
    private readonly options: KgsqlFileOptions,
  ) {}

  read(json: string): void {
    this.#line++;
    if (json.trim() === '') return;
    if (this.#part === 'header') this.#readHeader(json);
    else this.sink.attempt(this.#line, () => this.#readEntry(json));
  }

  end(): void {
    if (this.#part === 'header') this.#readHeader('');
    if (this.#part === 'ended') return;
    this.sink.reject(
      badInput('The file is cut short: its last line, with the count of statements, is missing.'),
      this.#line,
    );
  }

  #readHeader(json: string): void {
    const { format, version, history } = membersOf(parsed(json));
    if (format === 'kgsql' && (version === 1 || (version === 2 && history === true))) {
      if (version === 2) this.#backup = new BackupReader(this.#openBackup());
      this.#part = 'body';
      return;
    }
    const cause =
      format === 'kgsql' && typeof version === 'number' && version > VERSION
        ? `The file has version ${version} of the kgsql format, and this kgsql reads up to ${VERSION}. Upgrade kgsql.`
        : 'This is not a file from kgsql export, which starts with {"format":"kgsql","version":1}. ' +
          'To run KGSQL commands, use kgsql query -f.';
    throw this.sink.locate(badInput(cause), Math.max(this.#line, 1));
  }

  #openBackup(): Backup {
    if (this.options.openBackup) return this.options.openBackup();
    throw this.sink.locate(badInput('This is a backup with history, which only kgsql import can restore.'), 1);
  }

  #readEntry(json: string): void {
    if (this.#part === 'ended') throw syntaxError('There is more after the line that ends the file');
    if (json.trimStart().startsWith('[')) this.#statements++;
    const entry = parsed(json);
    if (entry === undefined) throw syntaxError('This line is not JSON. The file is damaged or cut short');
    if (Array.isArray(entry)) {
      this.#readStatement(entry);
      return;
    }
    if (this.#backup) {
      if (this.#backup.readObject(membersOf(entry))) this.#part = 'ended';
      return;
    }
    const { prefix, namespace, statements } = membersOf(entry);
    if (typeof prefix === 'string' && typeof namespace === 'string')
      this.sink.declarePrefix(prefix, checkedIri(namespace));
    else if (typeof statements === 'number') this.#readCount(statements);
    else throw syntaxError('Expected a statement, a prefix or the count of statements');
  }

  #readStatement(entry: readonly unknown[]): void {
    if (entry.length < 4 || entry.length > 5 || !entry.every((part) => typeof part === 'string')) {
      throw syntaxError('A statement is four strings (subject, predicate, object and id), or five with its graph');
    }
    const [subject, predicate, object, id, graph = null] = entry.map(checkedTerm);
    if (!isIri(predicate)) throw badInput('A predicate must be an IRI.');
    if (!isResource(id) || (graph !== null && !isResource(graph))) {
      throw badInput('A literal cannot be an id or a graph, and nor can a triple term.');
    }
    if (this.#backup) this.#backup.readStatement({ subject, predicate, object, id, graph });
    else this.sink.addStatement(id, subject, predicate, object, graph);
  }

  #readCount(expected: number): void {
    this.#part = 'ended';
    if (expected === this.#statements) return;
    throw badInput(`The file was written with ${expected} statements, and has ${this.#statements}.`);
  }
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function membersOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

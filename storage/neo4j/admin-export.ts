// A graph as the files from which `neo4j-admin database import` builds this store's layout, without transactions.
//
// The importer tells nodes apart by numbers, which count them in the order of writing, and does not store those. The
// statements have no `since`, so they are commit 0. The importer of the Community edition makes no index; `setUp` does.

import { RowTable } from '../../core/columns/row-table.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { StatementColumns } from '../../core/terms/statement.js';
import { datatypeOf, isLiteral, type Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { findStatements } from '../find-statements.js';
import type { GraphReader } from '../store.js';
import { keyOf, keyOfId } from './keys.js';
import { FORMAT_VERSION, WORD_PROPERTY } from './layout.js';
import { numberOf, termProperties } from './write/node-properties.js';

/** The file that holds the importer's arguments. */
export const ARGUMENTS_FILE = 'import.args';

const TERM_PROPERTIES = ['key', 'term', WORD_PROPERTY.text, WORD_PROPERTY.name];
/** The other sections are about past imports, or are worked out again. */
const KEPT_SETTINGS = ['prefixes', 'graph'] as const;
/** The importer's default. Its buffer must hold the longest line. */
const MIN_BUFFER_SIZE = 2 ** 22;

export interface AdminFile {
  readonly name: string;
  /** They must be read before the next file is asked for. */
  readonly pieces: AsyncIterable<string> | Iterable<string>;
}

/** It takes three scans, so the graph must not change meanwhile. */
export async function* exportForAdmin(graph: GraphReader, budget: Budget): AsyncIterable<AdminFile> {
  const writer = new AdminWriter(graph, budget);
  try {
    yield { name: 'statements.csv', pieces: writer.statements() };
    yield { name: 'terms.csv', pieces: writer.otherTerms() };
    yield { name: 'links.csv', pieces: writer.links() };
    yield { name: 'store.csv', pieces: writer.storeNode() };
    yield { name: ARGUMENTS_FILE, pieces: writer.importerArguments() };
  } finally {
    writer.release();
  }
}

/** Each method relies on what the ones before it have seen. */
class AdminWriter {
  /** Numbers the terms that have a node. */
  readonly #written: RowTable;
  readonly #datatypes = new Set<string>();
  #longestLine = 0;
  #hasLineBreaks = false;

  constructor(
    private readonly graph: GraphReader,
    private readonly budget: Budget,
  ) {
    this.#written = new RowTable(1, budget);
  }

  async *statements(): AsyncIterable<string> {
    const { terms } = this.graph;
    yield `:ID,${TERM_PROPERTIES},subject,predicate,object,graph,number:double\n`;
    for await (const { id, subject, predicate, object, graph } of this.#scan()) {
      const lines = Array.from(this.#written.addAll([id], id.length), (node, row) => {
        const value = terms.termOf(object[row]);
        const keys = [
          keyOfId(terms, subject[row]),
          keyOfId(terms, predicate[row]),
          keyOf(value),
          keyOfId(terms, graph[row]),
        ];
        return this.#line(node, [...this.#propertiesOf(terms.termOf(id[row])), ...keys, numberOf(value)?.toString()]);
      });
      yield lines.join('');
    }
  }

  async *otherTerms(): AsyncIterable<string> {
    yield `:ID,${TERM_PROPERTIES}\n`;
    for await (const { subject, predicate, object, graph } of this.#scan()) {
      for (const column of [subject, predicate, object, graph]) {
        const unwritten = Array.from(this.#written.addNew([column], column.length), (row) => column[row]);
        const lines = unwritten
          .filter((id) => id !== DEFAULT_GRAPH)
          .map((id) => this.#line(this.#written.findId(id), this.#propertiesOf(this.graph.terms.termOf(id))));
        yield lines.join('');
      }
    }
  }

  async *links(): AsyncIterable<string> {
    yield ':START_ID,:END_ID,:TYPE\n';
    for await (const { id, subject, object } of this.#scan()) {
      const [nodes, subjects, objects] = [id, subject, object].map((ids) => this.#written.addAll([ids], ids.length));
      yield Array.from(nodes, (node, row) => `${node},${subjects[row]},SUBJECT\n${node},${objects[row]},OBJECT\n`).join(
        '',
      );
    }
  }

  async *storeNode(): AsyncIterable<string> {
    const settings: string[] = [];
    for (const section of KEPT_SETTINGS)
      settings.push(JSON.stringify(Object.fromEntries(await this.graph.settings(section))));
    const datatypes = [...this.#datatypes].join('\t');
    yield `:ID,name,format:long,${KEPT_SETTINGS},datatypes:string[]\n`;
    yield this.#line(this.#written.size, ['kgsql', String(FORMAT_VERSION), ...settings, datatypes]);
  }

  *importerArguments(): Iterable<string> {
    yield `--nodes=KgsqlTerm:KgsqlStatement:Statement=statements.csv
--nodes=KgsqlTerm=terms.csv
--nodes=KgsqlStore=store.csv
--relationships=links.csv
--id-type=integer
--array-delimiter=TAB
--input-encoding=UTF-8
--legacy-style-quoting=false
--bad-tolerance=0
--multiline-fields=${this.#hasLineBreaks}
--read-buffer-size=${Math.max(MIN_BUFFER_SIZE, 2 * this.#longestLine)}
`;
  }

  release(): void {
    this.#written.release();
  }

  async *#scan(): AsyncIterable<StatementColumns> {
    for await (const { statements } of findStatements(this.graph, {})) {
      if (this.budget.shouldPause()) await this.budget.pause();
      yield statements;
    }
  }

  #propertiesOf(term: Term): (string | undefined)[] {
    if (isLiteral(term)) this.#datatypes.add(keyOf(datatypeOf(term)));
    const properties = termProperties(term);
    return TERM_PROPERTIES.map((name) => properties[name]);
  }

  /** An empty field without quotes makes no property. */
  #line(node: number, fields: readonly (string | undefined)[]): string {
    const line = `${node},${fields.map((field) => (field ? `"${field.replaceAll('"', '""')}"` : ''))}`;
    this.#longestLine = Math.max(this.#longestLine, line.length);
    this.#hasLineBreaks ||= line.includes('\n') || line.includes('\r');
    return `${line}\n`;
  }
}

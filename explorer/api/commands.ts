import { counted, formatNumber } from '../text.js';
import type { Answer } from './answer.js';
import { hasCode, request } from './client.js';
import { lookUpWithPaths, PATH_DATATYPE, type Path, parsePath } from './paths.js';
import { BARE_STATEMENT, type BareStatement, statementAnswer } from './statement-answer.js';

export interface Command {
  readonly query: string;
  readonly entailment: 'NONE' | 'RDFS';
}

type Term = Leaf | { readonly type: 'triple'; readonly value: Record<'subject' | 'predicate' | 'object', Term> };

interface Leaf {
  readonly type: 'uri' | 'bnode' | 'literal';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
  readonly 'its:dir'?: string;
}

interface QueryResult {
  readonly variables: string[];
  readonly terms: Record<string, Term>[];
  readonly boolean: boolean | null;
  readonly statements: BareStatement[];
}

const FIRST_ROWS = 1_000;

const SIGNATURE = '($query: String!, $entailment: Entailment)';
const FIELD = 'kgsql(query: $query, entailment: $entailment)';

/** Returns a summary of the changes, for display. */
export async function runUpdate(command: Command, signal: AbortSignal): Promise<string> {
  const { kgsql } = await request<{ kgsql: Record<string, number> }>(
    `mutation Update${SIGNATURE} { ${FIELD} { inserted updated deleted } }`,
    command,
    signal,
  );
  const changes = Object.entries(kgsql).filter(([, count]) => count > 0);
  return changes.map(([verb, count]) => `${counted(count, 'statement')} ${verb}`).join(', ') || 'Nothing changed';
}

/** Returns a Boolean for ASK. */
export async function runQuery(command: Command, signal: AbortSignal): Promise<Answer | boolean> {
  const result = await send(command, signal);
  if (result.boolean !== null) return result.boolean;
  const { statements } = result;
  return statements.length > 0 ? statementAnswer(counted(statements.length, 'statement'), statements) : rowsOf(result);
}

/** Runs a SELECT with no LIMIT of its own, which might otherwise fetch a whole large graph. */
export async function runForFirstRows(command: Command, signal: AbortSignal): Promise<Answer> {
  const loadAll = async (signal: AbortSignal): Promise<Answer> => rowsOf(await send(command, signal));
  try {
    const answer = rowsOf(await send({ ...command, query: `${command.query}\nLIMIT ${FIRST_ROWS + 1}` }, signal));
    if (answer.rows.length <= FIRST_ROWS) return answer;
    const more = { label: 'Fetch all', load: loadAll };
    return {
      ...answer,
      summary: `The first ${formatNumber(FIRST_ROWS)} rows`,
      rows: answer.rows.slice(0, FIRST_ROWS),
      more,
    };
  } catch (error) {
    // The error to show is that of the text as it was typed.
    if (hasCode(error, 'SYNTAX_ERROR')) return loadAll(signal);
    throw error;
  }
}

async function send(command: Command, signal: AbortSignal): Promise<QueryResult> {
  const query = `query Query${SIGNATURE} { ${FIELD} { variables terms boolean statements { ${BARE_STATEMENT} } } }`;
  return (await request<{ kgsql: QueryResult }>(query, command, signal)).kgsql;
}

function rowsOf({ variables, terms }: QueryResult): Answer {
  const rows = terms.map((row) => variables.map((name) => (Object.hasOwn(row, name) ? idOf(row[name]) : undefined)));
  const paths = new Map<string, Path>();
  for (const term of terms.flatMap((row) => Object.values(row))) {
    const path = term.type === 'literal' && term.datatype === PATH_DATATYPE && parsePath(term.value);
    if (path) paths.set(idOf(term), path);
  }
  return {
    summary: counted(rows.length, 'row'),
    columns: variables.map((name) => `?${name}`),
    rows,
    paths,
    lookUp: (ids, signal) => lookUpWithPaths(ids, paths, signal),
  };
}

function idOf(term: Term): string {
  if (term.type === 'triple') {
    const { subject, predicate, object } = term.value;
    const parts = [subject, predicate, object].map((part) => (part.type === 'uri' ? `<${part.value}>` : idOf(part)));
    return `<<( ${parts.join(' ')} )>>`;
  }
  const { type, value, datatype, 'xml:lang': language, 'its:dir': direction } = term;
  if (type !== 'literal') return type === 'bnode' ? `_:${value}` : value;
  const text = JSON.stringify(value);
  if (language) return `${text}@${language}${direction ? `--${direction}` : ''}`;
  return datatype ? `${text}^^<${datatype}>` : text;
}

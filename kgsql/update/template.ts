import type { Budget } from '../../core/runtime/budget.js';
import type { NewStatement } from '../../core/terms/statement.js';
import {
  blankNode,
  datatypeOf,
  isIri,
  isLiteral,
  isResource,
  newBlankNodeScope,
  type Term,
} from '../../core/terms/term.js';
import { UNBOUND } from '../../core/terms/term-id.js';
import { tripleTerm } from '../../core/terms/triple-term.js';
import { KGSQL } from '../../core/terms/vocabulary.js';
import { findStatements } from '../../storage/find-statements.js';
import type { Source } from '../../storage/source.js';
import type { Template, TemplateStatement, TemplateTerm } from '../algebra/command.js';
import type { RowBatch } from '../api.js';
import type { Context } from '../evaluate/context.js';
import { wrongKind } from './kinds.js';

const STATEMENTS_PER_CHECK = 1024;

export interface FilledStatement extends NewStatement {
  readonly fromTypedNoun?: boolean | undefined;
}

export interface InstantiatorOptions {
  /** The order of the rows' columns. */
  readonly variables: readonly string[];
  /** The graph of the statements that are not inside a GRAPH block. */
  readonly graph?: Term | undefined;
  /** Makes a new statement id. Absent for a DELETE template. */
  readonly mint?: (() => Term) | undefined;
}

export function variablesOfTemplate(...templates: readonly Template[]): string[] {
  const names = new Set<string>();
  const note = (term: TemplateTerm): boolean => {
    if (term.kind === 'variable') names.add(term.name);
    return false;
  };
  for (const template of templates) for (const statement of template) hasTerm(statement, note);
  return [...names];
}

/** Whether two equal rows give different statements. */
export function makesNewNodes(template: Template): boolean {
  const isNew = ({ kind }: TemplateTerm): boolean => kind === 'blankNode' || kind === 'freshId';
  return template.some((statement) => statement.datatypeStatement !== undefined || hasTerm(statement, isNew));
}

/** Fills a template in, for one row after another. */
export class Instantiator {
  readonly #columnOf: ReadonlyMap<string, number>;
  readonly #budget: Budget;
  #blankNodeScope: string | undefined;
  #blankNodes = 0;
  #steps = 0;

  constructor(
    private readonly template: Template,
    private readonly options: InstantiatorOptions,
    private readonly context: Context,
  ) {
    this.#columnOf = new Map(options.variables.map((name, index) => [name, index]));
    this.#budget = context.budget;
  }

  /** The statements for a batch of rows, in short lists. One row's statements are never split between lists. */
  async *fill({ size, columns }: RowBatch): AsyncGenerator<FilledStatement[]> {
    let filled: FilledStatement[] = [];
    for (let row = 0; row < size; row++) {
      const made = new Map<string, Term>();
      const resolve = (term: TemplateTerm): Term | undefined => {
        if (term.kind === 'constant') return term.term;
        if (term.kind === 'tripleTerm') return this.#tripleTerm(term.parts.map(resolve));
        if (term.kind !== 'variable') return this.#newNode(term, made);
        const id = columns[this.#columnOf.get(term.name) ?? -1][row];
        return id === UNBOUND ? undefined : this.context.source.terms.termOf(id);
      };
      const isWhole = columns.every((column) => column[row] !== UNBOUND);
      for (const statement of isWhole ? this.template : this.#complete(resolve)) {
        if (++this.#steps % STATEMENTS_PER_CHECK === 0 && this.#budget.shouldPause()) await this.#budget.pause();
        this.#emit(statement, resolve, filled);
      }
      if (filled.length < STATEMENTS_PER_CHECK) continue;
      yield filled;
      filled = [];
    }
    if (filled.length > 0) yield filled;
  }

  /** Leaves out the statements with an unbound variable, and then those about a statement that was left out. */
  #complete(resolve: (term: TemplateTerm) => Term | undefined): Template {
    const lostIds = new Set<string>();
    const isMissing = (term: TemplateTerm): boolean =>
      term.kind === 'variable' ? resolve(term) === undefined : term.kind === 'freshId' && lostIds.has(term.name);
    for (let statements = this.template; ; ) {
      const lost = new Set(statements.filter((statement) => hasTerm(statement, isMissing)));
      if (lost.size === 0) return statements;
      for (const { id, datatypeStatement } of lost) {
        for (const term of [id, datatypeStatement]) if (term?.kind === 'freshId') lostIds.add(term.name);
      }
      statements = statements.filter((statement) => !lost.has(statement));
    }
  }

  #emit(
    statement: TemplateStatement,
    resolve: (term: TemplateTerm) => Term | undefined,
    filled: FilledStatement[],
  ): void {
    const subject = resolve(statement.subject);
    const predicate = resolve(statement.predicate);
    const object = resolve(statement.object);
    const graph = statement.graph ? resolve(statement.graph) : this.options.graph;
    if (!subject || !predicate || !object) return;
    if (
      this.context.dialect === 'sparql' &&
      (!isResource(subject) || !isIri(predicate) || (graph && !isResource(graph)))
    )
      return;

    const datatypeStatement =
      statement.datatypeStatement && isLiteral(object) ? resolve(statement.datatypeStatement) : undefined;
    const id = statement.id ? resolve(statement.id) : datatypeStatement && this.options.mint?.();
    filled.push({ subject, predicate, object, graph, id, fromTypedNoun: statement.fromTypedNoun });
    if (datatypeStatement && id) filled.push({ subject: datatypeStatement, predicate: KGSQL.of, object: id, graph });
  }

  /** SPARQL skips a statement whose triple term RDF does not allow. */
  #tripleTerm([subject, predicate, object]: readonly (Term | undefined)[]): Term | undefined {
    if (!subject || !predicate || !object) return undefined;
    if (this.context.dialect === 'sparql' && (!isResource(subject) || !isIri(predicate))) return undefined;
    if (!isIri(predicate)) throw wrongKind('predicate', predicate);
    return tripleTerm(subject, predicate, object);
  }

  #newNode(
    { kind, name }: Extract<TemplateTerm, { kind: 'blankNode' | 'freshId' }>,
    made: Map<string, Term>,
  ): Term | undefined {
    const key = `${kind} ${name}`;
    this.#blankNodeScope ??= newBlankNodeScope();
    const node =
      made.get(key) ??
      (kind === 'freshId' ? this.options.mint?.() : blankNode(`${this.#blankNodeScope}n${this.#blankNodes++}`));
    if (node) made.set(key, node);
    return node;
  }
}

/** Drops the `r rdf:type C` of a typed noun `[r C]` where it is implied: `C` is the predicate or the datatype of `r`. */
export async function withoutImpliedTypes(
  filled: readonly FilledStatement[],
  source: Source,
): Promise<readonly NewStatement[]> {
  const typed = filled.filter(({ fromTypedNoun }) => fromTypedNoun);
  if (typed.length === 0) return filled;
  const { terms } = source;
  const predicateOf = new Map<Term, Term>();
  for await (const { rows, statements } of findStatements(source, {
    id: Float64Array.from(typed, ({ subject }) => terms.idOf(subject)),
  })) {
    for (const [index, row] of rows.entries())
      predicateOf.set(typed[row].subject, terms.termOf(statements.predicate[index]));
  }
  for (const { id, predicate } of filled) if (id) predicateOf.set(id, predicate);
  const isImplied = ({ subject, object, id }: NewStatement): boolean =>
    isLiteral(subject) ? id === undefined && datatypeOf(subject) === object : predicateOf.get(subject) === object;
  return filled.filter((statement) => !statement.fromTypedNoun || !isImplied(statement));
}

/** Allocates no array, since a template of a hundred thousand statements is scanned without a pause. */
function hasTerm(statement: TemplateStatement, test: (term: TemplateTerm) => boolean): boolean {
  const { subject, predicate, object, id, graph, datatypeStatement } = statement;
  const passes = (term: TemplateTerm | undefined): boolean =>
    term !== undefined && (term.kind === 'tripleTerm' ? term.parts.some(passes) : test(term));
  return (
    passes(subject) || passes(predicate) || passes(object) || passes(id) || passes(graph) || passes(datatypeStatement)
  );
}

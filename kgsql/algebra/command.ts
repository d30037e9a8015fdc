import type { Term } from '../../core/terms/term.js';
import type { Algebra, Operand } from './algebra.js';

export type Command = Query | Update;

/** FROM and FROM NAMED, or USING and USING NAMED. */
export interface Dataset {
  readonly defaultGraphs: readonly Term[];
  readonly namedGraphs: readonly Term[];
}

interface QueryBase {
  /** With the solution modifiers applied. */
  readonly where: Algebra;
  readonly dataset?: Dataset | undefined;
}

export type Query =
  | (QueryBase & { readonly kind: 'select'; readonly variables: readonly string[] })
  | (QueryBase & { readonly kind: 'ask' })
  | (QueryBase & { readonly kind: 'construct'; readonly template: Template })
  | (QueryBase & { readonly kind: 'describe'; readonly resources: readonly Operand[] });

export type TemplateTerm =
  | Operand
  /** A new blank node for each row. */
  | { readonly kind: 'blankNode'; readonly name: string }
  /** A new statement id for each row. Some statement of the template has it as its `id`. */
  | { readonly kind: 'freshId'; readonly name: string }
  | { readonly kind: 'tripleTerm'; readonly parts: readonly [TemplateTerm, TemplateTerm, TemplateTerm] };

export interface TemplateStatement {
  readonly subject: TemplateTerm;
  readonly predicate: TemplateTerm;
  readonly object: TemplateTerm;
  readonly id?: TemplateTerm | undefined;
  readonly graph?: Operand | undefined;
  /** Marks the `r rdf:type C` of a typed noun. It is skipped if `r` has that type already, by its predicate or datatype. */
  readonly fromTypedNoun?: boolean;
  /** The `t` of an object written `[r t C]`. Where `r` is a literal, `t kgsql:of` this statement is stored too. */
  readonly datatypeStatement?: TemplateTerm | undefined;
}

export type Template = readonly TemplateStatement[];

/** Operations that make one transaction. */
export interface Update {
  readonly kind: 'update';
  readonly operations: readonly Operation[];
}

export type Operation = Modify | DeleteById | Load | Clear | Create | Transfer;

/** INSERT, DELETE/INSERT, INSERT DATA, DELETE DATA and DELETE WHERE. */
export interface Modify {
  readonly kind: 'modify';
  readonly delete: Template;
  readonly insert: Template;
  readonly where: Algebra;
  readonly with?: Term | undefined;
  readonly dataset?: Dataset | undefined;
}

export interface DeleteById {
  readonly kind: 'deleteById';
  readonly ids: readonly Operand[];
  readonly cascade: boolean;
  readonly where: Algebra;
}

/** In the operations below, `null` is the default graph. */
export interface Load {
  readonly kind: 'load';
  readonly source: Term;
  readonly into: Term | null;
  readonly silent: boolean;
}

/** CLEAR and DROP. They do the same, because a graph exists only while it holds a statement. */
export interface Clear {
  readonly kind: 'clear';
  readonly target: { readonly graph: Term | null } | 'named' | 'all';
  readonly silent: boolean;
}

export interface Create {
  readonly kind: 'create';
  readonly graph: Term;
  readonly silent: boolean;
}

export interface Transfer {
  readonly kind: 'add' | 'copy' | 'move';
  readonly from: Term | null;
  readonly to: Term | null;
  readonly silent: boolean;
}

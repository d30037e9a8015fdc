import type { Dialect } from '../../dialect.js';
import type { Group, Select, Solutions } from './clauses.js';
import type { IriReference, Name, Variable } from './terms.js';
import type { Triples } from './triples.js';

export type ParsedCommand = {
  /** The text that the spans refer to. */
  readonly text: string;
  readonly dialect: Dialect;
  /** What VERSION declares. */
  readonly version: string | undefined;
  /** The prefixes that the text uses but does not declare, without their colon. */
  readonly undeclaredPrefixes: ReadonlySet<string>;
  readonly variableNames: ReadonlySet<string>;
} & Request;

export type Request =
  | { readonly isUpdate: false; readonly prologue: Prologue; readonly query: Query }
  | { readonly isUpdate: true; readonly steps: readonly UpdateStep[] };

export type Prologue = readonly Declaration[];

export interface Declaration {
  /** Absent for BASE. */
  readonly prefix: string | undefined;
  readonly iri: IriReference;
}

/** FROM or USING. */
export interface DatasetClause {
  readonly graph: Name;
  readonly named: boolean;
}

export type Query = { readonly dataset: readonly DatasetClause[] } & (
  | Select
  | { readonly kind: 'ask'; readonly solutions: Solutions }
  | { readonly kind: 'construct'; readonly template: Template; readonly solutions: Solutions }
  | { readonly kind: 'describe'; readonly resources: readonly (Variable | Name)[] | '*'; readonly solutions: Solutions }
);

export type Template = readonly TemplateBlock[];

export interface TemplateBlock {
  readonly graph: Variable | Name | undefined;
  readonly triples: readonly Triples[];
}

/** A prologue adds to those of the steps before it. Only the last step can be without an operation. */
export interface UpdateStep {
  readonly prologue: Prologue;
  readonly operation: Operation | undefined;
}

/** `null` is the default graph. */
export type Operation =
  | Modify
  | DeleteById
  | { readonly kind: 'load'; readonly source: Name; readonly into: Name | null; readonly silent: boolean }
  | { readonly kind: 'clear'; readonly target: Name | null | 'named' | 'all'; readonly silent: boolean }
  | { readonly kind: 'create'; readonly graph: Name; readonly silent: boolean }
  | {
      readonly kind: 'add' | 'copy' | 'move';
      readonly from: Name | null;
      readonly to: Name | null;
      readonly silent: boolean;
    };

export interface Modify {
  readonly kind: 'modify';
  readonly with: Name | undefined;
  readonly delete: Template;
  readonly insert: Template;
  readonly dataset: readonly DatasetClause[];
  readonly where: Group;
}

export interface DeleteById {
  readonly kind: 'deleteById';
  readonly ids: readonly (Variable | Name)[];
  readonly cascade: boolean;
  readonly where: Group;
}

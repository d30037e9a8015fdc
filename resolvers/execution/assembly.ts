import type { FieldNode, GraphQLLeafType } from 'graphql';

export interface SelectedField {
  readonly key: string;
  readonly isNonNull: boolean;
  /** The field's completed value for each object of the level. */
  readonly column: readonly unknown[];
}

/** All the objects at one place in a response, once their fields are resolved. */
export interface Level {
  /** The type of each object. */
  readonly typeNames: readonly string[];
  /** For each type, the fields that are selected of it, in the order of the document. */
  readonly fields: ReadonlyMap<string, readonly SelectedField[]>;
}

/** Builds the value of one root field from its resolved parts, the innermost first. */
export interface Assembly<Result = unknown> {
  leaves(values: readonly unknown[], type: GraphQLLeafType, nodes: readonly FieldNode[]): readonly unknown[];
  objects(level: Level): unknown[];
  list(items: readonly unknown[], areItemsNonNull: boolean): unknown;
  /** What takes the place of a value whose field failed. It may be put in many places. */
  failure(error: Error, nodes: readonly FieldNode[]): unknown;
  finish(value: unknown, responseKey: string): Result;
}

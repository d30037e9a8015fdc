import { createSharedArguments, type SharedArguments } from './arguments.js';
import { type Builder, createBuilder } from './builder.js';
import { createEnums, type Enums } from './enums.js';

/** One schema under construction. Nothing in it is shared with another schema. */
export interface Definitions {
  readonly builder: Builder;
  readonly enums: Enums;
  readonly sharedArgs: SharedArguments;
}

/** Adds the types and fields of one subject to a schema. */
export type SchemaModule = (definitions: Definitions) => void;

export function createDefinitions(): Definitions {
  const builder = createBuilder();
  const enums = createEnums(builder);
  return { builder, enums, sharedArgs: createSharedArguments(builder, enums) };
}

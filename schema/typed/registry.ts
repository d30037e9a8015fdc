import type { InputFieldMap, InputObjectRef, InterfaceRef, ObjectRef } from '@pothos/core';
import type { Scope } from '../../resolvers/request/scope.js';
import type { Builder, SchemaTypes } from '../builder.js';
import type { Definitions } from '../definitions.js';

/** An argument, or a field of an input type. */
export interface InputSpec {
  readonly type: string;
  readonly description: string;
  readonly isList?: boolean;
  readonly isRequired?: boolean;
}

export interface FieldSpec {
  readonly type: string;
  readonly description: string;
  readonly isList?: boolean;
  readonly isNullable?: boolean;
  readonly args?: InputFieldMap;
  /** Without one, the field reads the parent's property of its name. */
  readonly resolve?: (parent: never, args: never, scope: Scope) => unknown;
}

export type InputSpecs = Record<string, InputSpec>;
export type FieldSpecs = Record<string, FieldSpec>;

type FieldBuilder = PothosSchemaTypes.RootFieldBuilder<SchemaTypes, unknown, 'Object'>;

/**
 * Declares types whose names are known only at run time, each once and only if something refers to it. Pothos takes a
 * name wherever it takes a reference, but cannot check one that is computed, so the casts for that are all here.
 */
export class Registry {
  readonly builder: Builder;
  readonly #needed = new Map<string, () => void>();

  constructor(readonly definitions: Definitions) {
    this.builder = definitions.builder;
  }

  /** `define` is put off until `finish`, as types refer to each other in long chains and in cycles. */
  need(name: string, define: () => void): string {
    if (!this.#needed.has(name)) this.#needed.set(name, define);
    return name;
  }

  finish(): void {
    for (const define of this.#needed.values()) define();
  }

  input(name: string, description: string, fieldsOf: () => InputSpecs): string {
    return this.need(name, () => {
      const specs = fieldsOf();
      this.builder.inputType(name, {
        description,
        fields: (t) => mapValues(specs, (spec) => t.field(inputOptions(spec))),
      });
    });
  }

  args(specs: InputSpecs): InputFieldMap {
    return this.builder.args((t) => mapValues(specs, (spec) => t.field(inputOptions(spec))));
  }

  object(name: string, description: string, specs: FieldSpecs, interfaces: readonly string[] = []): void {
    this.builder.objectRef(name).implement({ description, interfaces: interfaces as never[], fields: fieldsOf(specs) });
  }

  /** `resolveTypes` gives the object types of many values at once. */
  interface(
    name: string,
    description: string,
    specs: FieldSpecs,
    interfaces: readonly string[],
    resolveTypes: (values: never[], scope: Scope) => Promise<string[]>,
  ): InterfaceRef<SchemaTypes, unknown> {
    const fields = fieldsOf(specs) as never;
    const extensions = { resolveTypes };
    return this.builder
      .interfaceRef(name)
      .implement({ description, interfaces: interfaces as never[], fields, extensions });
  }

  extend(name: string, specs: FieldSpecs): void {
    this.builder.objectFields(name as unknown as ObjectRef<SchemaTypes, unknown>, fieldsOf(specs));
  }

  queries(specs: FieldSpecs): void {
    this.builder.queryFields(fieldsOf(specs) as never);
  }

  mutations(specs: FieldSpecs): void {
    this.builder.mutationFields(fieldsOf(specs) as never);
  }

  /** `options` are those of Pothos that a subscription's field has besides. */
  subscriptions(specs: FieldSpecs, options: object): void {
    this.builder.subscriptionFields(fieldsOf(specs, options) as never);
  }
}

function inputOptions({ type, description, isList, isRequired = false }: InputSpec) {
  const ref = type as unknown as InputObjectRef<SchemaTypes, object>;
  return { type: (isList ? [ref] : ref) as typeof ref, description, required: isRequired };
}

function fieldsOf(specs: FieldSpecs, options?: object) {
  return (t: FieldBuilder) =>
    mapValues(specs, ({ type, description, isList, isNullable = false, args = {}, resolve }, name) => {
      const read = resolve ?? ((parent: Record<string, unknown>): unknown => parent[name]);
      return t.field({
        type: isList ? [type] : type,
        description,
        nullable: isNullable,
        args,
        resolve: read,
        ...options,
      } as never);
    });
}

function mapValues<From, To>(record: Record<string, From>, map: (value: From, key: string) => To): Record<string, To> {
  const mapped: Record<string, To> = {};
  for (const key in record) mapped[key] = map(record[key], key);
  return mapped;
}

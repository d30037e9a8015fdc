import type { Scope } from './scope.js';

/** Resolves a field for all its parents at once, in their order. An `Error` as a value fails that parent's field alone. */
export type BatchResolver<Parent, Args, Value> = (
  parents: readonly Parent[],
  args: Args,
  scope: Scope,
) => Promise<readonly (Value | Error)[]>;

/** GraphQL arguments, where an absent one may also be an explicit null. */
export type Optional<Fields> = { readonly [Name in keyof Fields]?: Fields[Name] | null | undefined };

/** An ordinary resolver that carries its batch form, which breadth-first execution calls in its place. */
export function batched<Parent, Args, Value>(
  batch: BatchResolver<Parent, Args, Value>,
): (parent: Parent, args: Args, scope: Scope) => Promise<Value> {
  const resolve = async (parent: Parent, args: Args, scope: Scope): Promise<Value> => {
    const [value] = await batch([parent], args, scope);
    if (value instanceof Error) throw value;
    return value;
  };
  return Object.assign(resolve, { batch });
}

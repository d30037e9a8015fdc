import {
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isInterfaceType,
  isLeafType,
  isObjectType,
  isRequiredArgument,
} from 'graphql';

/** Values for arguments, by `field.argument` or by `argument`. Each value is tried in a call of its own. */
export type Samples = Readonly<Record<string, readonly string[]>>;

/**
 * A query that selects every field that can be reached from `Query`, each at the shallowest places where its type
 * appears. A field with a required argument that has no sample is an error, so a new field cannot be passed over.
 */
export function queryOfEveryField(
  schema: GraphQLSchema,
  samples: Samples,
  skipped: ReadonlySet<string>,
  { variesNested }: { variesNested: boolean },
): string[] {
  const query = schema.getQueryType()!;
  const fieldsOf = (type: GraphQLNamedType): GraphQLField<unknown, unknown>[] =>
    isObjectType(type) || isInterfaceType(type)
      ? Object.values(type.getFields()).filter(({ name }) => !skipped.has(name) && !skipped.has(`${type.name}.${name}`))
      : [];
  const kindsOf = (type: GraphQLNamedType) => (isAbstractType(type) ? schema.getPossibleTypes(type) : [type]);
  const depths = new Map<GraphQLNamedType, number>([[query, 0]]);
  for (const [type, depth] of depths) {
    for (const field of fieldsOf(type))
      for (const kind of kindsOf(getNamedType(field.type))) if (!depths.has(kind)) depths.set(kind, depth + 1);
  }

  function callsOf({ name, args }: GraphQLField<unknown, unknown>): string[] {
    const valuesOf = (argument: string) => samples[`${name}.${argument}`] ?? samples[argument] ?? [];
    const base = args
      .filter((arg) => isRequiredArgument(arg) || arg.name === 'first')
      .map((arg) => {
        if (valuesOf(arg.name).length === 0) throw new Error(`No sample for the argument ${arg.name} of ${name}.`);
        return [arg.name, valuesOf(arg.name)[0]];
      });
    const variants = args.flatMap((arg) =>
      valuesOf(arg.name).map((value) => ({ ...Object.fromEntries(base), [arg.name]: value })),
    );
    const texts = [Object.fromEntries(base), ...variants].map((given) =>
      Object.entries(given)
        .map((pair) => pair.join(': '))
        .join(', '),
    );
    return [...new Set(texts)].map((text) => (text ? `${name}(${text})` : name));
  }

  let aliases = 0;
  /** Below its shallowest place, a type shows only what tells one value from another. */
  function selectionOf(type: GraphQLNamedType, depth: number, isFull: boolean): string {
    if (isLeafType(type)) return '';
    const parts = kindsOf(type).map((kind) => {
      const fields =
        isFull && depths.get(kind) === depth
          ? fieldsOf(kind).flatMap((field) =>
              callsOf(field)
                .slice(0, variesNested ? undefined : 1)
                .map(
                  (call, index) =>
                    `f${aliases++}_${field.name}: ${call} ${selectionOf(getNamedType(field.type), depth + 1, index === 0)}`,
                ),
            )
          : fieldsOf(kind)
              .filter(({ name, args }) => BRIEF.includes(name) && !args.some(isRequiredArgument))
              .map((field) => `${field.name} ${selectionOf(getNamedType(field.type), depth + 1, false)}`);
      return `... on ${kind.name} { __typename ${fields.join(' ')} }`;
    });
    return `{ ${parts.join(' ')} }`;
  }
  return fieldsOf(query).flatMap((field) =>
    callsOf(field).map((call, index) => `${call} ${selectionOf(getNamedType(field.type), 1, index === 0)}`),
  );
}

const BRIEF = ['id', 'iri', 'nodes', 'totalCount', 'count', 'kind', 'number', 'rows', 'boolean', 'query'];

import {
  type ExecutionArgs,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  getNamedType,
  getNullableType,
  getOperationAST,
  isInterfaceType,
  isIntrospectionType,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  valueFromASTUntyped,
} from 'graphql';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import { costOfInput, pageSize, variablesOf } from '../request/inputs.js';
import { fragmentsOf } from './expansion.js';

/** A low guess will do for a list with no page size, as the fields of a response are also counted while it is made. */
const USUAL_LIST_SIZE = 3;
/** Introspection is not counted while it runs, so its guess is higher. */
const INTROSPECTION_LIST_SIZE = 10;
const PAGED_FIELDS = new Set(['nodes', 'edges']);
const META_FIELDS = new Map([SchemaMetaFieldDef, TypeMetaFieldDef].map((field) => [field.name, field]));

/** Refuses, before anything is read or written, a valid operation whose full pages would hold too many fields. */
export function checkCost(args: ExecutionArgs, limits: Limits): void {
  const operation = getOperationAST(args.document, args.operationName);
  if (!operation) return;
  const costOfVariables = costOfInput(args.variableValues, limits);
  const estimate = new Estimate(args, operation, limits);
  const cost = estimate.ofSelections(operation.selectionSet, args.schema.getRootType(operation.operation), undefined);
  if (costOfVariables + cost > limits.maxCost) throw limitExceeded('maxCost', limits.maxCost);
}

class Estimate {
  readonly #fragments: ReadonlyMap<string, readonly FragmentDefinitionNode[]>;
  readonly #variables: Record<string, unknown>;

  constructor(
    private readonly args: ExecutionArgs,
    operation: OperationDefinitionNode,
    private readonly limits: Limits,
  ) {
    this.#fragments = fragmentsOf(args.document);
    this.#variables = variablesOf(operation, args);
  }

  /** `enclosingSize` is the page size of the enclosing field, which sizes the lists of a connection. */
  ofSelections(
    { selections }: SelectionSetNode,
    type: GraphQLNamedType | null | undefined,
    enclosingSize: number | undefined,
  ): number {
    let cost = 0;
    for (const selection of selections) {
      if (selection.kind === Kind.FIELD) {
        cost += this.#ofField(selection, definitionOf(selection, type), enclosingSize);
        continue;
      }
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : this.#fragments.get(selection.name.value)?.[0];
      const narrowed = fragment?.typeCondition ? this.args.schema.getType(fragment.typeCondition.name.value) : type;
      if (fragment) cost += this.ofSelections(fragment.selectionSet, narrowed, enclosingSize);
    }
    return cost;
  }

  #ofField(
    node: FieldNode,
    field: GraphQLField<unknown, unknown> | undefined,
    enclosingSize: number | undefined,
  ): number {
    if (!field || !node.selectionSet) return 1;
    const type = getNamedType(field.type);
    const ownSize = this.#pageSizeOf(node);
    if (!isListType(getNullableType(field.type))) return 1 + this.ofSelections(node.selectionSet, type, ownSize);
    const asked = PAGED_FIELDS.has(field.name) ? enclosingSize : ownSize;
    const size = asked ?? (isIntrospectionType(type) ? INTROSPECTION_LIST_SIZE : USUAL_LIST_SIZE);
    return 1 + size * (1 + this.ofSelections(node.selectionSet, type, undefined));
  }

  /** With both `first` and `last`, the larger number of items is read. */
  #pageSizeOf(node: FieldNode): number | undefined {
    const sizes = (node.arguments ?? [])
      .filter(({ name }) => name.value === 'first' || name.value === 'last')
      .map(({ value }) => valueFromASTUntyped(value, this.#variables))
      .filter((size) => typeof size === 'number');
    return sizes.length > 0 ? pageSize(Math.max(0, ...sizes), this.limits) : undefined;
  }
}

function definitionOf(
  { name }: FieldNode,
  type: GraphQLNamedType | null | undefined,
): GraphQLField<unknown, unknown> | undefined {
  return (
    META_FIELDS.get(name.value) ??
    (isObjectType(type) || isInterfaceType(type) ? type.getFields()[name.value] : undefined)
  );
}

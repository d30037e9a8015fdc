import {
  type FieldNode,
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  getDirectiveValues,
  getNamedType,
  isAbstractType,
  Kind,
  type NamedTypeNode,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';
import { append } from '../../core/runtime/collections.js';

export type DocumentInfo = Pick<GraphQLResolveInfo, 'schema' | 'fragments' | 'variableValues'>;

/** CollectFields of the GraphQL specification, which graphql-js keeps private: what is selected, by response key. */
export function collectFields(
  parents: readonly Pick<FieldNode, 'selectionSet'>[],
  typeName: string,
  info: DocumentInfo,
): Map<string, FieldNode[]> {
  const fields = new Map<string, FieldNode[]>();
  const visited = new Set<SelectionSetNode>();
  const collect = (selectionSet: SelectionSetNode | undefined): void => {
    if (!selectionSet || visited.has(selectionSet)) return;
    visited.add(selectionSet);
    for (const selection of selectionSet.selections) {
      if (!isIncluded(selection, info)) continue;
      if (selection.kind === Kind.FIELD) {
        append(fields, (selection.alias ?? selection.name).value, selection);
        continue;
      }
      const fragment = selection.kind === Kind.FRAGMENT_SPREAD ? info.fragments[selection.name.value] : selection;
      if (fragment && applies(fragment.typeCondition, typeName, info)) collect(fragment.selectionSet);
    }
  };
  for (const parent of parents) collect(parent.selectionSet);
  return fields;
}

/** Whether the field being resolved is asked for the given field of its value. */
export function selects(info: GraphQLResolveInfo, fieldName: string): boolean {
  const fields = collectFields(info.fieldNodes, getNamedType(info.returnType).name, info);
  return [...fields.values()].some(([node]) => node.name.value === fieldName);
}

function isIncluded(selection: SelectionNode, { variableValues }: DocumentInfo): boolean {
  if (!selection.directives?.length) return true;
  return (
    getDirectiveValues(GraphQLSkipDirective, selection, variableValues)?.if !== true &&
    getDirectiveValues(GraphQLIncludeDirective, selection, variableValues)?.if !== false
  );
}

function applies(condition: NamedTypeNode | undefined, typeName: string, { schema }: DocumentInfo): boolean {
  if (!condition || condition.name.value === typeName) return true;
  const wider = schema.getType(condition.name.value);
  return isAbstractType(wider) && schema.isSubType(wider, schema.getType(typeName) as GraphQLObjectType);
}

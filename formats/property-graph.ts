import type { Term } from '../core/terms/term.js';

/** A literal, a list or, in JSON, a nested object or `null`. */
export type PropertyValue = Term | null | PropertyValue[] | Map<string, PropertyValue>;

/** A node of a property graph, as GraphML, Neo4j and NetworkX see it. Ids, labels and keys are as the file has them. */
export interface GraphNode<Value = PropertyValue> {
  readonly id: string;
  readonly labels: readonly string[];
  readonly properties: ReadonlyMap<string, Value>;
}

export interface GraphEdge<Value = PropertyValue> {
  readonly id?: string | undefined;
  readonly source: string;
  readonly target: string;
  readonly label: string | undefined;
  readonly properties: ReadonlyMap<string, Value>;
}

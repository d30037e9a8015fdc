import type { Statement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { Connection } from '../resolvers/listings/connection.js';
import type { Facet } from '../resolvers/listings/facets.js';
import type { GraphNode } from '../resolvers/nodes/graph-node.js';
import { builder } from './builder.js';

// The types that refer to each other in circles. Each is implemented in the file of its topic.

export const NodeRef = builder.interfaceRef<GraphNode>('Node');
export const StatementRef = builder.objectRef<Statement>('Statement');
export const TypeRef = builder.objectRef<Term>('Type');
export const FacetRef = builder.objectRef<Facet>('Facet');
export const NodeConnectionRef = builder.objectRef<Connection<GraphNode>>('NodeConnection');
export const StatementConnectionRef = builder.objectRef<Connection<Statement>>('StatementConnection');
export const TypeConnectionRef = builder.objectRef<Connection<Term>>('TypeConnection');

import type { Budget } from '../../core/runtime/budget.js';
import type { GraphReader } from '../../storage/store.js';

/**
 * Wraps a graph, to filter or change what it holds. A reader holds only the result, so no query or GraphQL field can go around it. `indexes/`
 * has the parts to build one from, and `history/` is an example. Inference and federation change only what queries
 * see, so they wrap the narrower `Source`.
 */
export type View = (graph: GraphReader, budget: Budget) => GraphReader | Promise<GraphReader>;

import { apocLayout } from './apoc.js';
import { gremlinLayout } from './gremlin.js';
import { kgtkLayout } from './kgtk.js';
import { kgxLayout } from './kgx.js';
import type { Layout, LayoutContext } from './layout.js';
import { neo4jLayout } from './neo4j.js';
import { relationalLayout } from './relational.js';
import { sssomLayout } from './sssom.js';
import { triplesLayout } from './triples.js';

/** What the text around the cells says of a table. */
export interface LayoutHints {
  /** The `#` lines above the header. */
  readonly comments?: readonly string[];
  readonly isKgtk?: boolean;
}

/** The first layout that knows the header, from the most specific to the most general. */
export function chooseLayout(context: LayoutContext, { comments = [], isKgtk }: LayoutHints): Layout {
  if (isKgtk) return kgtkLayout(context);
  return (
    apocLayout(context) ??
    gremlinLayout(context) ??
    neo4jLayout(context) ??
    sssomLayout(context, comments) ??
    kgxLayout(context) ??
    triplesLayout(context) ??
    relationalLayout(context)
  );
}

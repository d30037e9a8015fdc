import { apocLayout } from './apoc.js';
import { gremlinLayout } from './gremlin.js';
import { kgtkLayout } from './kgtk.js';
import { kgxLayout } from './kgx.js';
import type { Layout, LayoutContext } from './layout.js';
import { neo4jLayout } from './neo4j.js';
import { relationalLayout } from './relational.js';
import { sssomLayout } from './sssom.js';
import { triplesLayout } from './triples.js';

/** The headings that these formats are known by, which spreadsheets and databases may have put in capitals. */
const KEYWORD = /^(?:~(?:id|label|from|to)|node[12]|(?:subject|predicate|object)_id|predicate_modifier)$/i;

/** What the text around the cells says of a table. */
export interface LayoutHints {
  /** The `#` lines above the header. */
  readonly comments?: readonly string[];
  readonly isKgtk?: boolean;
}

/** The first layout that knows the header, from the most specific to the most general. */
export function chooseLayout(given: LayoutContext, { comments = [], isKgtk }: LayoutHints): Layout {
  const header = given.header.map((heading) => (KEYWORD.test(heading) ? heading.toLowerCase() : heading));
  const context = { ...given, header };
  if (isKgtk) return kgtkLayout(context);
  return (
    apocLayout(given) ??
    gremlinLayout(context) ??
    neo4jLayout(given) ??
    sssomLayout(context, comments) ??
    kgxLayout(context) ??
    triplesLayout(context) ??
    relationalLayout(given)
  );
}

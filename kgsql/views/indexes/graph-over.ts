import type { Statement } from '../../../core/terms/statement.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { StatementIndex } from '../../../storage/statement-index.js';
import type { GraphReader } from '../../../storage/store.js';
import { countMatches } from './selectors.js';

/** The members of a `GraphReader` that an index cannot supply. */
export type NonIndexMembers = Pick<GraphReader, 'rolesOf' | 'findByWord' | 'settings' | 'log' | 'probeCost'>;

/**
 * A whole graph whose statements are those of an index. It has no `solve` or `versionOf`, so neither Cypher nor a cache
 * of the store's own statements can answer in its place.
 */
export function graphOver(index: StatementIndex, rest: NonIndexMembers): GraphReader {
  return {
    ...rest,
    terms: index.terms,
    match: (probe) => index.match(probe),
    estimate: (patterns) => index.estimate(patterns),
    namedGraphs: () => index.namedGraphs(),
    pageStatements: (requests) => index.pageStatements(requests),
    pageTerms: (requests) => index.pageTerms(requests),
    countStatements: (selectors) => countMatches(index, selectors),
    scan: () => scan(index),
  };
}

async function* scan(index: StatementIndex): AsyncIterable<Statement[]> {
  for (let after: string | undefined; ; ) {
    const [page] = await index.pageStatements([{ selector: {}, after, limit: BATCH_SIZE }]);
    if (page.length > 0) yield page.map(({ statement }) => statement);
    if (page.length < BATCH_SIZE) return;
    after = page[BATCH_SIZE - 1].cursor;
  }
}

import { RDF } from '../../core/terms/vocabulary.js';
import { lookUp, type WithReader } from '../reimport/look-up.js';
import { placeOf } from '../staging/document-sink.js';
import type { ExpectedNode, ExpectedNodes } from '../staging/expected-nodes.js';

/** Counts the links to nodes that have no class. If they all do, two tables were probably given different types. */
export async function warnOfDanglingLinks(
  expected: ExpectedNodes,
  withReader: WithReader,
  warn: (message: string) => void,
): Promise<void> {
  let first: ExpectedNode | undefined;
  let dangling = 0;
  let total = 0;
  for (const batch of expected.batches()) {
    const patterns = batch.map(({ node }) => ({ subject: node, predicate: RDF.type }));
    const classes = await withReader((reader) => lookUp(reader, patterns, ['subject', 'predicate']));
    for (const [index, entry] of batch.entries()) {
      total += entry.links;
      if (classes[index].length > 0) continue;
      dangling += entry.links;
      first ??= entry;
    }
  }
  if (!first) return;
  warn(
    `${placeOf(first.file, first.line, first.sheet)}: No imported row is <${first.node}> so far. ` +
      `Links that lead to no row: ${dangling.toLocaleString('en')} of ${total.toLocaleString('en')}. ` +
      'A node is named by the type of its table and its key.',
  );
}

import { badInput } from '../../core/runtime/errors.js';
import { newMintingNamespace } from '../../core/terms/minted-id.js';
import type { NewStatement, Statement } from '../../core/terms/statement.js';
import { iri, type Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH, tagFor, UNBOUND } from '../../core/terms/term-id.js';
import type { Template } from '../algebra/command.js';
import type { RowBatch } from '../api.js';
import type { Context } from '../evaluate/context.js';
import { describeTerm } from '../plan/describe.js';
import { slotOfWrongKind, wrongKind } from '../update/kinds.js';
import { Instantiator, withoutImpliedTypes } from '../update/template.js';

const BYTES_PER_ENTRY = 64;

/** The statements that INSERT would write to an empty store. Their fresh ids come from a namespace of their own. */
export async function* construct(
  template: Template,
  variables: readonly string[],
  batches: AsyncIterable<RowBatch>,
  context: Context,
): AsyncGenerator<Statement[]> {
  const namespace = newMintingNamespace();
  let minted = 0;
  const mint = (): Term => iri(namespace + ++minted);
  const { budget } = context;
  const triples = new Set<string>();
  let plainBytes = 0;
  const tripleOfId = new Map<Term, string>();

  const isNew = (statement: NewStatement): boolean => {
    const { subject, predicate, object, graph, id } = statement;
    checkKinds(statement);
    const triple = `${subject.length} ${subject} ${predicate} ${graph ?? ''} ${object}`;
    const earlier = id && tripleOfId.get(id);
    if (id && earlier && earlier !== triple)
      throw badInput(`The statement ${describeTerm(id)} is given two different values.`);
    if (id ? earlier : triples.has(triple)) return false;
    budget.reserve(BYTES_PER_ENTRY + triple.length);
    triples.add(triple);
    if (id) tripleOfId.set(id, triple);
    else plainBytes += BYTES_PER_ENTRY + triple.length;
    return true;
  };

  const instantiator = new Instantiator(template, { variables, mint }, context);
  for await (const batch of batches) {
    for await (const filled of instantiator.fill(batch)) {
      // Only a streamed result can be this large. It may repeat a triple, which changes nothing in an RDF document.
      if (triples.size > budget.limits.maxRows) {
        triples.clear();
        budget.release(plainBytes);
        plainBytes = 0;
      }
      const statements = await withoutImpliedTypes(filled, context.source);
      const kept = new Set([...statements.filter(({ id }) => id), ...statements.filter(({ id }) => !id)].filter(isNew));
      yield statements
        .filter((statement) => kept.has(statement))
        .map(({ subject, predicate, object, id, graph }) => ({
          subject,
          predicate,
          object,
          id: id ?? mint(),
          graph: graph ?? null,
        }));
    }
  }
}

function checkKinds(statement: NewStatement): void {
  const { predicate, id, graph } = statement;
  const slot = slotOfWrongKind(tagFor(predicate), id ? tagFor(id) : UNBOUND, graph ? tagFor(graph) : DEFAULT_GRAPH);
  if (slot) throw wrongKind(slot, statement[slot] as Term);
}

import type { Abbreviate } from '../../../core/terms/abbreviate.js';
import { isLiteral, languageLiteral, languageOf, literal, type Term, textOf } from '../../../core/terms/term.js';
import { isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import { findStatements } from '../../../storage/find-statements.js';
import type { Reader } from '../../api.js';
import type { Constraint } from '../model.js';
import type { Violation } from '../violations.js';
import { sh, shapeAbbreviator } from '../vocabulary.js';
import type { Failure } from './failure.js';
import { Messages, pathOf } from './messages.js';

/** A result of the standard's report. */
export interface ValidationResult extends Violation {
  readonly severity: Term;
  readonly shape: Term;
  readonly component: Term;
  /** The value of `sh:sparql` that found it. */
  readonly constraint: Term | undefined;
  /** The shape's own messages, in each of their languages. Without any, `message` is made up. */
  readonly messages: readonly Term[];
  /** `message`, with the node's name before it if it is the shape's own. */
  readonly summary: string;
}

const MAX_SHOWN_CHARACTERS = 80;
/** How deep a name goes into statements about statements. */
const MAX_STATEMENT_DEPTH = 2;

/** Decodes failures. Messages abbreviate by the prefixes, or else by the store's. */
export async function resultsOf(
  reader: Reader,
  failures: readonly Failure[],
  prefixes?: ReadonlyMap<string, string>,
): Promise<ValidationResult[]> {
  if (failures.length === 0) return [];
  const { terms } = reader.snapshot;
  const abbreviate = shapeAbbreviator(prefixes ?? (await reader.prefixes()));
  const nameOf = await namesOfNodes(reader, new Set(failures.map(({ focus }) => focus)), abbreviate);
  const plain = new Messages(terms, abbreviate, nameOf);

  const resultOf = (failure: Failure): ValidationResult => {
    const { shape, constraint, focus } = failure;
    const node = terms.termOf(focus);
    const own = failure.value === undefined ? undefined : terms.termOf(failure.value);
    const isSparql = constraint.kind === 'sparql';
    const value = own ?? (isSparql && shape.kind === 'node' ? node : undefined);
    const messages = messagesOf(failure, node, value, abbreviate);
    const message = messages.length > 0 ? textOf(messages[0]) : plain.describe(failure);
    return {
      node,
      path: pathOf(failure, terms),
      value,
      message,
      severity: shape.severity,
      shape: shape.id,
      component: componentOf(constraint),
      constraint: isSparql ? constraint.source : undefined,
      messages,
      summary: messages.length > 0 ? `${nameOf(focus)}: ${message}` : message,
    };
  };
  const results: ValidationResult[] = [];
  await reader.budget.inChunks(failures.length, (start, end) =>
    results.push(...failures.slice(start, end).map(resultOf)),
  );
  return results;
}

function componentOf(constraint: Constraint): Term {
  if (constraint.kind === 'sparql') return constraint.component;
  return sh(`${constraint.kind[0].toUpperCase()}${constraint.kind.slice(1)}ConstraintComponent`);
}

function messagesOf(failure: Failure, node: Term, value: Term | undefined, abbreviate: Abbreviate): readonly Term[] {
  const { shape, constraint, solution } = failure;
  if (constraint.kind !== 'sparql') return shape.messages;
  const selected = solution?.get('message');
  if (selected && isLiteral(selected)) return [selected];
  const bindings = new Map([['this', node], ['value', value], ...constraint.parameters, ...(solution ?? [])]);
  const fill = (placeholder: string, name: string): string => {
    const term = bindings.get(name);
    return term === undefined ? placeholder : isLiteral(term) ? textOf(term) : abbreviate(term);
  };
  return (constraint.messages.length > 0 ? constraint.messages : shape.messages).map((template) => {
    const text = textOf(template).replace(/\{[?$]([^{}\s]+)\}/g, fill);
    return languageOf(template) ? languageLiteral(text, languageOf(template)) : literal(text);
  });
}

/** A statement is named by what it says. Its id would tell nothing, least of all if a refused write had minted it. */
async function namesOfNodes(
  { snapshot }: Reader,
  nodes: ReadonlySet<TermId>,
  abbreviate: Abbreviate,
): Promise<(node: TermId) => string> {
  const triples = new Map<TermId, TermId[]>();
  let open = [...nodes];
  for (let depth = 0; depth < MAX_STATEMENT_DEPTH; depth++) {
    const id = Float64Array.from(open.filter((node) => !isLiteralId(node)));
    open = [];
    for await (const { statements } of findStatements(snapshot, { id })) {
      for (const [row, each] of statements.id.entries()) {
        triples.set(each, [statements.subject[row], statements.predicate[row], statements.object[row]]);
        open.push(statements.subject[row]);
      }
    }
  }
  const nameOf = (node: TermId, depth: number): string => {
    const triple = depth < MAX_STATEMENT_DEPTH ? triples.get(node) : undefined;
    if (triple) return `<< ${triple.map((part) => nameOf(part, depth + 1)).join(' ')} >>`;
    const name = abbreviate(snapshot.terms.termOf(node));
    const isLong = isLiteralId(node) && name.length > MAX_SHOWN_CHARACTERS;
    return isLong ? `${name.slice(0, MAX_SHOWN_CHARACTERS).toWellFormed()}…` : name;
  };
  return (node) => nameOf(node, 0);
}

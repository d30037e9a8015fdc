import fc from 'fast-check';
import { SLOTS, type Slot, type Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import type { GraphScope, Probe, Source } from '../../storage/source.js';

type Cell = Term | null;

/** A fact, with a null id if it follows from no one statement. */
export type Fact = Omit<Statement, 'id'> & { readonly id: Cell };

/** A probe in terms. Each slot is wanted, ignored, or has one term for all rows or one for each. */
export interface Question {
  readonly slots: Readonly<Record<Slot, 'wanted' | 'ignored' | Cell[]>>;
  readonly graphs: 'all' | 'named' | Cell[];
  readonly firstOnly: boolean;
}

const ROWS = 4;

export function questions(terms: Readonly<Record<Slot, readonly Cell[]>>): fc.Arbitrary<Question> {
  const slot = (name: Slot, ignoredWeight: number) => {
    const cells = (length: number) =>
      fc.array(fc.constantFrom(...terms[name]), { minLength: length, maxLength: length });
    return fc.oneof(
      { weight: ignoredWeight, arbitrary: fc.constant('ignored' as const) },
      { weight: 3, arbitrary: fc.constant('wanted' as const) },
      cells(1),
      cells(ROWS),
    );
  };
  return fc.record({
    slots: fc.record({
      subject: slot('subject', 1),
      predicate: slot('predicate', 1),
      object: slot('object', 1),
      graph: slot('graph', 12),
      id: slot('id', 12),
    }),
    graphs: fc.oneof(
      fc.constantFrom('all' as const, 'all' as const, 'named' as const),
      fc.subarray([...terms.graph], { minLength: 1 }),
    ),
    firstOnly: fc.constantFrom(false, false, false, true),
  });
}

export function isAsked({ graphs }: Question, graph: Cell): boolean {
  return graphs === 'all' || (graphs === 'named' ? graph !== null : graphs.includes(graph));
}

/** The source's matches, as sorted lines. */
export async function actualAnswer(source: Source, question: Question): Promise<string[]> {
  const idOf = (cell: Cell) => (cell === null ? DEFAULT_GRAPH : source.terms.idOf(cell));
  const given: Partial<Record<Slot, Probe['given'][Slot]>> = {};
  for (const [slot, cells] of givenOf(question))
    given[slot] = cells.length === 1 ? idOf(cells[0]) : Float64Array.from(cells, idOf);
  const graphs: GraphScope = Array.isArray(question.graphs)
    ? { kind: 'listed', graphs: question.graphs.map(idOf) }
    : { kind: question.graphs };
  const wanted = wantedOf(question);
  const { firstOnly, slots } = question;
  const lines: string[] = [];
  for await (const { rows, columns } of source.match({
    size: sizeOf(question),
    given,
    wanted,
    graphs,
    distinct: slots.id === 'ignored',
    firstOnly,
  })) {
    for (const [index, row] of rows.entries()) {
      const ids = wanted.map((slot) => columns[slot]![index]);
      lines.push(JSON.stringify([row, ...ids.map((id) => (id === DEFAULT_GRAPH ? null : source.terms.termOf(id)))]));
    }
  }
  return tidy(lines, question);
}

/** What `actualAnswer` should give, from a source that holds these facts and matches each once. */
export function expectedAnswer(facts: readonly Fact[], question: Question): string[] {
  const { slots } = question;
  const telling = SLOTS.filter((slot) => (slot !== 'graph' && slot !== 'id') || slots[slot] !== 'ignored');
  const visible = facts.filter((fact) => isAsked(question, fact.graph) && (slots.id === 'ignored' || fact.id !== null));
  const different = [...new Map(visible.map((fact) => [telling.map((slot) => fact[slot]).join(' '), fact])).values()];
  const lines = Array.from({ length: sizeOf(question) }, (_, row) =>
    different
      .filter((fact) => givenOf(question).every(([slot, cells]) => fact[slot] === cells[row % cells.length]))
      .map((fact) => JSON.stringify([row, ...wantedOf(question).map((slot) => fact[slot])])),
  );
  return tidy(lines.flat(), question);
}

function givenOf({ slots }: Question): [Slot, Cell[]][] {
  return Object.entries(slots).filter((entry): entry is [Slot, Cell[]] => Array.isArray(entry[1]));
}

function wantedOf({ slots, firstOnly }: Question): Slot[] {
  return SLOTS.filter((slot) => slots[slot] === 'wanted' && !(firstOnly && slot !== 'graph' && slot !== 'id'));
}

function sizeOf(question: Question): number {
  return Math.max(1, ...givenOf(question).map(([, cells]) => cells.length));
}

/** With `firstOnly`, only which rows match is promised. */
function tidy(lines: string[], { firstOnly }: Question): string[] {
  return (firstOnly ? [...new Set(lines.map((line) => String(JSON.parse(line)[0])))] : lines).sort();
}

import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { KGSQL, RDF } from '../../core/terms/vocabulary.js';
import type { Reader } from '../../kgsql/api.js';
import type { Scope } from '../request/scope.js';
import { type GraphNode, isStatement, termOf } from './graph-node.js';
import { linkedTerms, statementsById } from './lookups.js';

interface Cell {
  readonly item: Term;
  readonly next: Term;
  /** The same in all the cells of one list. */
  readonly predicate: Term;
}

type Cells = ReadonlyMap<Term, Cell>;

export async function listItemsOf(
  nodes: readonly GraphNode[],
  _args: object,
  scope: Scope,
): Promise<(Term[] | null)[]> {
  const reader = await scope.reader();
  const circles = await readCells(nodes.filter(isStatement).map(termOf), (ids) => circleCells(reader, ids));
  const resources = nodes.filter((node): node is Term => !isStatement(node));
  const collections = await readCells(resources, (heads) => collectionCells(reader, heads));
  const lists: (Term[] | null)[] = [];
  for (const node of nodes) {
    if (scope.budget.shouldPause()) await scope.budget.pause();
    if (node === KGSQL.empty || node === RDF.nil) lists.push([]);
    else if (isStatement(node)) lists.push(follow(circles, node.id, node.id, scope)?.reverse() ?? null);
    else lists.push(follow(collections, node, RDF.nil, scope));
  }
  return lists;
}

/** Reads the next cell of every list in each call to the store. */
async function readCells(heads: Term[], read: (terms: Term[]) => Promise<[Term, Cell][]>): Promise<Cells> {
  const cells = new Map<Term, Cell>();
  for (let frontier = heads; frontier.length > 0; ) {
    const found = await read(frontier);
    for (const [term, cell] of found) cells.set(term, cell);
    frontier = found.map(([, { next }]) => next).filter((next) => !cells.has(next));
  }
  return cells;
}

/**
 * A KGSQL list is a circle of statements, each about the one before, and its id is that of the last. It is read
 * backwards, from subject to subject, because going forwards an annotation could be mistaken for the next item.
 */
async function circleCells(reader: Reader, ids: Term[]): Promise<[Term, Cell][]> {
  const toCell = ({ subject, predicate, object }: Statement): Cell => ({ item: object, next: subject, predicate });
  return [...(await statementsById(reader, ids))].map(([id, statement]) => [id, toCell(statement)]);
}

async function collectionCells(reader: Reader, heads: Term[]): Promise<[Term, Cell][]> {
  const firsts = await linkedTerms(reader, heads, [RDF.first]);
  const rests = await linkedTerms(reader, [...firsts.keys()], [RDF.rest]);
  const isSingle = (terms: readonly Term[]): boolean => terms.every((term) => term === terms[0]);
  return [...rests].flatMap(([head, nexts]): [Term, Cell][] => {
    const items = firsts.get(head) ?? [];
    return isSingle(items) && isSingle(nexts) ? [[head, { item: items[0], next: nexts[0], predicate: RDF.first }]] : [];
  });
}

/** The items from `head` to `end`, or null if the cells do not form such a list. */
function follow(cells: Cells, head: Term, end: Term, { budget }: Scope): Term[] | null {
  const items: Term[] = [];
  const predicate = cells.get(head)?.predicate;
  for (let cell = cells.get(head); cell && cell.predicate === predicate; cell = cells.get(cell.next)) {
    if (items.push(cell.item) > cells.size) return null;
    if (cell.next !== end) continue;
    budget.reserve(items.length * Float64Array.BYTES_PER_ELEMENT);
    return items;
  }
  return null;
}

import type { Slot } from '../../../core/terms/statement.js';
import { NO_KEY } from '../keys.js';
import { BY_ID, type IndexSet, PRESENT, PROPERTY, type SlotIndex } from '../layout.js';

/** For each slot, the rest of a comparison that an index can answer, such as `= $subject`. */
export type Comparisons = Partial<Record<Slot, string>>;

export const IS_PRESENT = 'IS NOT NULL';

/** The index that leads most directly to the statements with these slots known. */
export function indexFor(known: Comparisons, indexes: IndexSet = PRESENT): SlotIndex | undefined {
  if (known.id) return indexes.byId;
  if (known.subject) return known.object && !known.predicate ? indexes.byObject : indexes.bySubject;
  if (known.object) return known.predicate ? indexes.byPredicate : indexes.byObject;
  if (known.graph) return indexes.byGraph;
  return known.predicate ? indexes.byPredicate : undefined;
}

/**
 * A MATCH of one statement, with an index hint. Left alone, Neo4j picks badly: its statistics ignore skew, and it keeps
 * a plan after the data has changed. The index also supplies the values of its slots, so the node is seldom read.
 */
export function seek(
  node: string,
  comparisons: Comparisons,
  conditions: readonly string[] = [],
  index: SlotIndex | undefined = indexFor(comparisons),
): string {
  // A composite index is used only if each of its properties is mentioned.
  const mentioned = Object.fromEntries(index?.slots.map((slot) => [slot, IS_PRESENT]) ?? []);
  const tests = [...testsOf(node, { ...mentioned, ...comparisons }), ...conditions];
  const labels = index === BY_ID ? `${BY_ID.label}:KgsqlStatement` : (index?.label ?? 'KgsqlStatement');
  const hint = index ? hintFor(node, index, comparisons) : '';
  return `MATCH (${node}:${labels})${hint}${tests.length > 0 ? `\nWHERE ${tests.join(' AND ')}` : ''}`;
}

export function testsOf(node: string, comparisons: Comparisons): string[] {
  return Object.entries(comparisons).map(([slot, comparison]) => `${node}.${PROPERTY[slot as Slot]} ${comparison}`);
}

/** A MATCH of a term's node, whether or not it is a statement. */
export function seekTerm(node: string, key: string): string {
  return `MATCH (${node}:${BY_ID.label} {key: ${key}})${hintFor(node, BY_ID, { id: `= ${key}` })}`;
}

/** Without SEEK, a plan that was made while the store was small may read the whole index. */
function hintFor(node: string, { label, slots }: SlotIndex, comparisons: Comparisons): string {
  const method = (comparisons[slots[0]] ?? IS_PRESENT) === IS_PRESENT ? 'INDEX' : 'INDEX SEEK';
  return ` USING ${method} ${node}:${label}(${slots.map((slot) => PROPERTY[slot]).join(', ')})`;
}

/** The key in a slot of a statement; null if another writer has deleted it since the index was read. */
export function keyAt(node: string, slot: Slot): string {
  if (slot !== 'graph') return `${node}.${PROPERTY[slot]}`;
  return `coalesce(${node}.graph, CASE WHEN ${isStatement(node)} THEN '${NO_KEY}' END)`;
}

/** A statement that was just deleted has no graph either, so the label is tested afterwards. */
export function isInDefaultGraph(node: string): string {
  return `CASE WHEN ${node}.graph IS NULL THEN ${isStatement(node)} ELSE false END`;
}

/** Cypher refuses `A|B` in a query that also has `A:B`. */
function isStatement(node: string): string {
  return `(${node}:Statement OR ${node}:KgsqlFormer)`;
}

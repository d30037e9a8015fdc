import { SLOTS } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { Algebra, Operand, Pattern } from '../../../kgsql/algebra/algebra.js';
import { constant, join, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { ConstantPattern, Source } from '../../../storage/source.js';
import type { Constraint } from '../filter.js';
import { ITEM } from '../selection.js';
import { type Extent, patternsOf } from './extent.js';

/** A longer list of values is not estimated one by one. */
const MAX_ESTIMATED_VALUES = 32;

export interface Sizes {
  readonly extent: number;
  /** At most about this many members pass the filter. */
  readonly matches: number;
  /** The rows of the smallest pattern that the general query could start from. It may lead to many more members. */
  readonly start: number;
}

/** One part of a filter, whose rows are those of all its patterns together. */
interface Part {
  readonly patterns: readonly ConstantPattern[];
  readonly hasItem: boolean;
}

export async function estimateSizes(extent: Extent, constraint: Constraint, source: Source): Promise<Sizes> {
  const conjuncts = conjunctsOf(constraint);
  const listed = new Map<string, readonly Term[]>();
  for (const each of conjuncts) {
    if (each.kind === 'values') listed.set(each.variables[0], each.rows.flat() as Term[]);
  }
  const own = patternsOf(extent, source.terms);
  const parts = conjuncts.flatMap((each) => partOf(each, listed, source));
  const estimates = await source.estimate([...own, ...parts.flatMap(({ patterns }) => patterns)]);
  const size = estimates
    .splice(0, own.length)
    .reduce((sum, { statements, distinct }) => sum + (extent.slot === 'id' ? statements : distinct.subject), 0);

  let matches = Math.min(size, listed.get(ITEM.name)?.length ?? size);
  let start = matches;
  for (const { patterns, hasItem } of parts) {
    const rows = estimates.splice(0, patterns.length).reduce((sum, { statements }) => sum + statements, 0);
    if (hasItem) matches = Math.min(matches, rows);
    start = Math.min(start, rows);
  }
  return { extent: size, matches, start };
}

export function conjunctsOf({ patterns }: Constraint): readonly Algebra[] {
  const joined = join(patterns);
  return joined.kind === 'join' ? joined.inputs : [joined];
}

function partOf(conjunct: Algebra, listed: ReadonlyMap<string, readonly Term[]>, source: Source): Part[] {
  let choices: Pattern[] = conjunct.kind === 'pattern' ? [conjunct] : [];
  if (conjunct.kind === 'hasType') {
    const { node, type } = conjunct;
    choices = [pattern(node, constant(RDF.type), type), pattern(variable('#s'), type, variable('#o'), node)];
  }
  if (choices.length === 0) return [];
  const isItem = (operand: Operand | undefined): boolean => operand?.kind === 'variable' && operand.name === ITEM.name;
  return [
    {
      patterns: choices.flatMap((each) => constantsOf(each, listed, source)),
      hasItem: SLOTS.some((slot) => isItem(choices[0][slot])),
    },
  ];
}

/** The pattern's constants, with each choice among the listed values of its variables. */
function constantsOf(own: Pattern, listed: ReadonlyMap<string, readonly Term[]>, { terms }: Source): ConstantPattern[] {
  let patterns: ConstantPattern[] = [{}];
  for (const slot of SLOTS) {
    const operand = own[slot];
    const choices = operand?.kind === 'constant' ? [operand.term] : operand && listed.get(operand.name);
    if (!choices || choices.length * patterns.length > MAX_ESTIMATED_VALUES) continue;
    patterns = patterns.flatMap((known) => choices.map((term) => ({ ...known, [slot]: terms.idOf(term) })));
  }
  return patterns;
}

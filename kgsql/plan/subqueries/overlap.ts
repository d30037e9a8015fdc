import { SLOTS } from '../../../core/terms/statement.js';
import type { Algebra } from '../../algebra/algebra.js';

/** Joins that use one predicate many times have many pairs of like parts, and planning cannot pause. */
const MAX_SEEDS = 16;

/** An input of a join, in a form in which it can be compared with another whose variables have other names. */
export interface Part {
  readonly node: Algebra;
  /** Its terms, with a blank for each variable. */
  readonly outline: string;
  /** What stands in the blanks. */
  readonly variables: readonly string[];
}

/** Parts of one join that are the same as parts of another. */
export interface Overlap {
  /** The other join's part for each of ours. */
  readonly parts: ReadonlyMap<Part, Part>;
  /** The other join's variable for each of ours. No two have the same. */
  readonly names: ReadonlyMap<string, string>;
}

/** Only patterns and their unions can be compared. A tallied pattern gives other rows for each group that reads it. */
export function partOf(node: Algebra): Part | undefined {
  const outlines: (string | null | 0)[][] = [];
  const variables: string[] = [];
  for (const pattern of node.kind === 'union' ? node.inputs : [node]) {
    if (pattern.kind !== 'pattern' || pattern.tally || pattern.reading) return undefined;
    const operands = SLOTS.map((slot) => pattern[slot]);
    outlines.push(operands.map((operand) => (operand ? (operand.kind === 'constant' ? operand.term : 0) : null)));
    for (const operand of operands) if (operand?.kind === 'variable') variables.push(operand.name);
  }
  return { node, outline: JSON.stringify(outlines), variables };
}

/** The largest connected overlap that is found by growing one from a pair of like parts. */
export function largestOverlap(ours: readonly Part[], theirs: readonly Part[]): Overlap {
  const seeds = ours.flatMap((part) =>
    theirs.filter(({ outline }) => outline === part.outline).map((partner) => [part, partner]),
  );
  let largest = new Pairing();
  for (const [part, partner] of seeds.slice(0, MAX_SEEDS)) {
    if (largest.parts.size === Math.min(ours.length, theirs.length)) break;
    const pairing = new Pairing();
    if (largest.parts.get(part) === partner || !pairing.add(part, partner)) continue;
    pairing.grow(ours, theirs);
    if (pairing.parts.size > largest.parts.size) largest = pairing;
  }
  return largest;
}

class Pairing implements Overlap {
  readonly parts = new Map<Part, Part>();
  names = new Map<string, string>();

  grow(ours: readonly Part[], theirs: readonly Part[]): void {
    const isNext = (part: Part): boolean =>
      !this.parts.has(part) && part.variables.some((name) => this.names.has(name));
    for (let size = 0; size < this.parts.size; ) {
      size = this.parts.size;
      for (const part of ours) if (isNext(part)) theirs.some((partner) => this.add(part, partner));
    }
  }

  /** Pairs the two, unless they differ or their variables contradict the pairs so far. */
  add(part: Part, partner: Part): boolean {
    if (part.outline !== partner.outline || [...this.parts.values()].includes(partner)) return false;
    const names = new Map(this.names);
    for (const [index, name] of part.variables.entries()) {
      if ((names.get(name) ?? partner.variables[index]) !== partner.variables[index]) return false;
      names.set(name, partner.variables[index]);
    }
    if (new Set(names.values()).size < names.size) return false;
    this.names = names;
    this.parts.set(part, partner);
    return true;
  }
}

import { badInput, type KgsqlError } from '../../../core/runtime/errors.js';

/** RE2 refuses a count above this, and nested counts whose product is. */
const MAX_COUNT = 1000;
export const MAX_DEPTH = 1000;
const MAX_SIZE = 70_000;
const MAX_SOURCE_LENGTH = 2 ** 22;
/** Finds an alternative or a quantifier, and errs on the side of finding one. The `?` of `(?:` is neither. */
const MAY_VARY_IN_LENGTH = /[|*+,]|(?<!(?<!\\)\()\?/;

/** A part of a pattern, in RE2's syntax. */
export interface Fragment {
  readonly source: string;
  /** For each capturing group in `source`, in order, the number that it has in the original pattern. */
  readonly captures: readonly number[];
  /** The number of characters and classes that it has once its counts are written out. */
  readonly size: number;
  /** The greatest product of nested counts in `source`. */
  readonly nestedCount: number;
}

export function atom(source: string, size = 1): Fragment {
  return { source, captures: [], size, nestedCount: 1 };
}

export function concatenate(fragments: readonly Fragment[]): Fragment {
  const size = fragments.reduce((sum, fragment) => sum + fragment.size, 0);
  const length = fragments.reduce((sum, fragment) => sum + fragment.source.length, 0);
  if (size > MAX_SIZE || length > MAX_SOURCE_LENGTH) throw tooLarge();
  return {
    source: fragments.map((fragment) => fragment.source).join(''),
    captures: fragments.flatMap((fragment) => fragment.captures),
    size,
    nestedCount: fragments.reduce((most, fragment) => Math.max(most, fragment.nestedCount), 1),
  };
}

/** `item{min,max}`. A count that RE2 would refuse is split up: `a{2500}` becomes `a{1000}a{1000}a{500}`. */
export function repeat(item: Fragment, min: number, max: number, isLazy: boolean): Fragment {
  const highest = max === Infinity ? min : max;
  if (highest * Math.max(item.size, 1) > MAX_SIZE) throw tooLarge();
  const counted = (from: number, to: number): Fragment => {
    const count = Math.max(1, to === Infinity ? from : to);
    const source = `${item.source}{${from},${to === Infinity ? '' : to}}${isLazy ? '?' : ''}`;
    return { source, captures: item.captures, size: item.size * count, nestedCount: item.nestedCount * count };
  };
  const step = Math.floor(MAX_COUNT / item.nestedCount);
  if (highest <= step) return counted(min, max);

  const required = split(min, step).map((count) => counted(count, count));
  if (max === Infinity) return concatenate([...required, counted(0, Infinity)]);
  const optional = split(max - min, step);
  if (MAY_VARY_IN_LENGTH.test(item.source)) {
    return concatenate([...required, ...optional.map((count) => counted(0, count))]);
  }
  // `a{0,1000}a{0,1000}` can match a text in a thousand ways, all of which RE2 would follow. A choice between a full
  // run with more after it and a shorter run has one way, and for an item of fixed length it prefers the same match.
  const rest = optional.reduceRight(
    (more, count) => {
      const [full, shorter] = [concatenate([counted(count, count), more]), { ...counted(0, count - 1), size: 0 }];
      const [first, second] = isLazy ? [shorter, full] : [full, shorter];
      return concatenate([atom('(?:', 0), first, atom('|', 0), second, atom(')', 0)]);
    },
    atom('', 0),
  );
  return concatenate([...required, rest]);
}

export function tooLarge(): KgsqlError {
  return badInput(
    `This regular expression is too large. With its counts written out it may have ${MAX_SIZE} characters and ` +
      `classes, nested at most ${MAX_DEPTH} deep. To bound the length of a text, use STRLEN.`,
  );
}

/** `total` as a sum of numbers up to `step`. */
function split(total: number, step: number): number[] {
  return Array.from({ length: Math.ceil(total / step) }, (_, index) => Math.min(step, total - index * step));
}

import { badInput } from '../storage/errors.js';
import { type Limits, limitExceeded } from '../storage/limits.js';

export const DEFAULT_PAGE_SIZE = 100;

export function pageSize(first: number | null | undefined, { maxPageSize }: Limits): number {
  if (first == null) return Math.min(DEFAULT_PAGE_SIZE, maxPageSize);
  if (first < 0) throw badInput(`"first" must be 0 or more, not ${first}.`, { argument: 'first' });
  if (first > maxPageSize) throw limitExceeded('maxPageSize', maxPageSize);
  return first;
}

import type { Term } from '../../../core/terms/term.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import { MAX_TEXT_LENGTH, type TextBatch, type TextMatches, type TextRequest, type WordIndex } from '../../words.js';
import type { Query, Runner } from '../connection/runner.js';
import { lengthWord, WORD_INDEX, WORD_PROPERTY } from '../layout.js';
import { TermReader } from './term-reader.js';

const MAX_COUNTED = 2048;
/** This few texts are read in less time than a round trip takes. */
const MAX_READ_AT_ONCE = 512;
const MIN_WINDOW = 48;
/** Few texts are longer, so one window holds all that are. */
const LONG_TEXT = 8192;

const FIND = `CALL db.index.fulltext.queryNodes('${WORD_INDEX}', $search) YIELD node`;
const COUNT = `${FIND} WITH node LIMIT ${MAX_COUNTED} RETURN count(*)`;

/** The keys of each length. The index has only narrowed the texts down, as those of format 1 have no length there. */
const groupsQuery = (descending: boolean): string => `${FIND}
  WITH node, coalesce(node.term, node.key) AS term
  WITH node, size(term) - 2 - CASE WHEN term ENDS WITH '"' THEN 0 ELSE size(last(split(term, '"'))) END AS length
  WITH node, CASE WHEN length > ${MAX_TEXT_LENGTH} THEN ${MAX_TEXT_LENGTH} ELSE length END AS length
  WHERE $least <= length <= $greatest
  RETURN length, collect(node.key) ORDER BY length ${descending ? 'DESC' : 'ASC'} LIMIT $limit`;

/** Gives the key of each term with a word that starts with `prefix`. */
export function wordQuery(index: WordIndex, prefix: string): Query {
  return { text: `${FIND} RETURN node.key`, parameters: { search: wordSearch(index, prefix) } };
}

export async function textMatches(prefix: string, runner: Runner, terms: TermTable): Promise<TextMatches> {
  const search = wordSearch('text', prefix);
  const [[count]] = await runner.all<[number]>({ text: COUNT, parameters: { search } });
  return {
    count,
    async byLength(request: TextRequest): Promise<TextBatch> {
      const { keys, next } = await keysByLength(search, request, count <= MAX_READ_AT_ONCE, runner);
      const rows = await new TermReader(runner).withTerms(keys.map((key) => [key as Term]));
      return { ids: Float64Array.from(rows, ([term]) => terms.idOf(term)), next };
    },
  };
}

/** The index cannot sort by length, but it can keep to a window of lengths. So windows are read until there is enough. */
async function keysByLength(
  search: string,
  { from, descending, count }: TextRequest,
  areFew: boolean,
  runner: Runner,
): Promise<{ keys: string[]; next: number | undefined }> {
  const [step, last] = descending ? [-1, 0] : [1, MAX_TEXT_LENGTH];
  const limit = BigInt(Math.min(count, MAX_TEXT_LENGTH));
  let keys: string[] = [];
  for (let start = from, width = MIN_WINDOW; ; width *= 3) {
    const end = areFew ? last : windowEnd(start, width, descending);
    const [least, greatest] = descending ? [end, start] : [start, end];
    const parameters = { search: within(search, least, greatest), least, greatest, limit };
    const groups = await runner.all<[number, string[]]>({ text: groupsQuery(descending), parameters });
    for (const [length, own] of groups) {
      keys = keys.concat(own);
      if (keys.length >= count) return { keys, next: length === last ? undefined : length + step };
    }
    if (end === last) return { keys, next: undefined };
    start = end + step;
  }
}

function windowEnd(start: number, width: number, descending: boolean): number {
  if (!descending) return start + width > LONG_TEXT ? MAX_TEXT_LENGTH : start + width;
  return start > LONG_TEXT ? LONG_TEXT : Math.max(0, start - Math.max(width, start >> 2));
}

function wordSearch(index: WordIndex, prefix: string): string {
  return `${WORD_PROPERTY[index]}:${prefix.replace(/[^\p{L}\p{N}\p{M}]/gu, '\\$&')}*`;
}

/** It leaves out the other lengths, rather than asking for these, so that a text without a length is still found. */
function within(search: string, least: number, greatest: number): string {
  const without = (first: number, last: number): string =>
    first > last ? '' : ` -${WORD_PROPERTY.text}:[${lengthWord(first)} TO ${lengthWord(last)}]`;
  return `+${search}${without(0, least - 1)}${without(greatest + 1, MAX_TEXT_LENGTH)}`;
}

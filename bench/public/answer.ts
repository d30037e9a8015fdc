import type { Quad } from '@rdfjs/types';
import { JsonLdParser } from 'jsonld-streaming-parser';
import { Parser } from 'n3';
import { fingerprint } from '../cache.js';
import type { Rows } from '../measure/timing.js';
import { type Bindings, rowsOf } from '../systems/system.js';
import type { Task } from './task.js';

/** What is kept of an answer to compare it with another store's, whatever the order of its rows. */
export interface Answer {
  readonly rows: number;
  /** A fingerprint of all but the numbers. */
  readonly text: string;
  readonly numbers: readonly number[];
}

/** BSBM sums prices as 32-bit floats, so the order of the additions shows in the fourth digit. */
const TOLERANCE = 1e-3;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Stores differ in whether a time without a zone stays so. */
const UTC = /(?<=^\d{4}-\d\d-\d\d(T[\d:]+)?)(Z|\+00:00)$/;

export async function readAnswer(task: Task, body: string): Promise<Answer> {
  if (task.form === 'update') return answerOf([]);
  if (task.form === 'graph') return answerOf(await triplesIn(body));
  const { head, results }: { head: { vars: string[] }; results: { bindings: Bindings } } = JSON.parse(body);
  return answerOf(rowsOf(task.comparedColumns ?? head.vars.toSorted(), results.bindings));
}

export function answerOf(rows: Rows): Answer {
  const split = rows.map((row) => ({
    text: row.map((cell) => (NUMBER.test(cell) ? '#' : cell.replace(UTC, ''))).join('\t'),
    numbers: row.filter((cell) => NUMBER.test(cell)).map(Number),
  }));
  split.sort((left, right) => compare([left.text, ...left.numbers], [right.text, ...right.numbers]));
  return {
    rows: rows.length,
    text: fingerprint(split.map(({ text }) => text).join('\n')),
    numbers: split.flatMap(({ numbers }) => numbers),
  };
}

export function areEqual(left: Answer, right: Answer): boolean {
  const isSameText = left.rows === right.rows && left.text === right.text;
  return isSameText && left.numbers.every((number, index) => areClose(number, right.numbers[index]));
}

/** Counts and other whole numbers must be exact. */
function areClose(left: number, right: number): boolean {
  if (Number.isInteger(left) && Number.isInteger(right)) return left === right;
  return Math.abs(left - right) <= TOLERANCE * Math.abs(left);
}

function compare(left: readonly (string | number)[], right: readonly (string | number)[]): number {
  const index = left.findIndex((value, at) => value !== right[at]);
  if (index < 0) return 0;
  return left[index] < right[index] ? -1 : 1;
}

/** Fluree gives JSON-LD, and the others N-Triples. */
async function triplesIn(body: string): Promise<Rows> {
  const quads: Quad[] = /^[[{]/.test(body) ? await new JsonLdParser().end(body).toArray() : new Parser().parse(body);
  return quads.map(({ subject, predicate, object }) => [subject.value, predicate.value, object.value]);
}

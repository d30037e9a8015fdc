import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Term } from '../../core/terms/term.js';
import { FingerprintMap } from '../fingerprints.js';

// Most ids are a prefix and a serial number, and an import adds them in order. So a list of ids is kept as runs: a
// prefix, a first number and a count. A segment is some runs as JSON, deflated, in base 64. In it, a prefix that is the
// same as the one before is 0, and the first number is then the distance from the end of the run before.

export const NO_SERIAL = -1;
const RUNS_PER_SEGMENT = 2 ** 14;
const MAX_DIGITS = 15;
/** In an `IdSet`, a shorter run takes less memory as single ids. */
const MIN_RANGE = 16;

interface Run {
  readonly prefix: string;
  readonly first: number;
  count: number;
}

/** The id as a prefix and the number that it ends in, which has no leading zero. */
export function splitId(id: Term): [prefix: string, serial: number] {
  let start = id.length;
  while (start > id.length - MAX_DIGITS && id.charCodeAt(start - 1) >= 0x30 && id.charCodeAt(start - 1) <= 0x39)
    start--;
  while (start < id.length - 1 && id[start] === '0') start++;
  return start === id.length ? [id, NO_SERIAL] : [id.slice(0, start), Number(id.slice(start))];
}

export function joinId(prefix: string, serial: number): Term {
  return (serial === NO_SERIAL ? prefix : prefix + serial) as Term;
}

export class IdListWriter {
  #segments: string[] = [];
  #runs: Run[] = [];

  add(id: Term): void {
    const [prefix, serial] = splitId(id);
    this.addRun(prefix, serial, 1);
  }

  addRun(prefix: string, first: number, count: number): void {
    const last = this.#runs.at(-1);
    if (last?.prefix === prefix && last.first !== NO_SERIAL && last.first + last.count === first) last.count += count;
    else if (count > 0 && this.#runs.push({ prefix, first, count }) === RUNS_PER_SEGMENT) this.#closeSegment();
  }

  /** The segments of the ids added since the last call. */
  take(): string[] {
    if (this.#runs.length > 0) this.#closeSegment();
    return this.#segments.splice(0);
  }

  #closeSegment(): void {
    const entries = this.#runs.map(({ prefix, first, count }, index) => {
      const before: Run | undefined = this.#runs[index - 1];
      return before?.prefix === prefix ? [0, first - before.first - before.count, count] : [prefix, first, count];
    });
    this.#segments.push(deflateRawSync(JSON.stringify(entries)).toString('base64'));
    this.#runs = [];
  }
}

export function* idsIn(segments: readonly string[]): Iterable<Term> {
  for (const { prefix, first, count } of runsIn(segments))
    for (let serial = first; serial < first + count; serial++) yield joinId(prefix, serial);
}

function* runsIn(segments: readonly string[]): Iterable<Run> {
  for (const segment of segments) {
    const entries: [string | 0, number, number][] = JSON.parse(`${inflateRawSync(Buffer.from(segment, 'base64'))}`);
    let run: Run = { prefix: '', first: 0, count: 0 };
    for (const [prefix, first, count] of entries) {
      run =
        prefix === 0 ? { prefix: run.prefix, first: run.first + run.count + first, count } : { prefix, first, count };
      yield run;
    }
  }
}

/** Tells whether an id is in any of some segments. */
export class IdSet {
  /** By prefix, runs in ascending order that do not overlap. */
  readonly #ranges = new Map<string, Run[]>();
  readonly #singles = new FingerprintMap();

  constructor(segments: readonly string[]) {
    const long: Run[] = [];
    for (const run of runsIn(segments)) {
      if (run.count >= MIN_RANGE) long.push(run);
      else
        for (let index = 0; index < run.count; index++) this.#singles.add([joinId(run.prefix, run.first + index)], 0);
    }
    for (const run of long.sort((left, right) => left.first - right.first)) {
      const ranges = this.#ranges.get(run.prefix) ?? [];
      this.#ranges.set(run.prefix, ranges);
      const last = ranges.at(-1);
      if (!last || run.first > last.first + last.count) ranges.push(run);
      else last.count = Math.max(last.count, run.first + run.count - last.first);
    }
  }

  has(id: Term): boolean {
    if (this.#singles.get([id]) !== undefined) return true;
    const [prefix, serial] = splitId(id);
    const ranges = this.#ranges.get(prefix) ?? [];
    for (let low = 0, high = ranges.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (serial < ranges[middle].first) high = middle;
      else if (serial >= ranges[middle].first + ranges[middle].count) low = middle + 1;
      else return true;
    }
    return false;
  }
}

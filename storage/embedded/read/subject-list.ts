import type { Column, TermId } from '../../../core/terms/term-id.js';

/** The first of the ascending `subjects` that a walk in the given direction meets at or beyond `from`. */
export function nextSubject(subjects: Column, from: TermId, descending: boolean): TermId | undefined {
  let [low, high] = [0, subjects.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (subjects[middle] < from) low = middle + 1;
    else high = middle;
  }
  return descending && subjects[low] !== from ? subjects[low - 1] : subjects[low];
}

/** The ascending `subjects` that lie beyond `bound`, in the order of the walk. */
export function* subjectsBeyond(subjects: Column, bound: TermId | undefined, descending: boolean): Generator<TermId> {
  const step = descending ? -1 : 1;
  for (let last = bound ?? -step * Infinity; ; ) {
    const subject = nextSubject(subjects, last + step, descending);
    if (subject === undefined) return;
    yield subject;
    last = subject;
  }
}

/** The candidate that a word most likely misspells, if any is near enough. Case is ignored. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let tolerance = word.length > 5 ? 2 : word.length > 2 ? 1 : 0;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > tolerance) continue;
    for (let edits = 0; edits <= tolerance; edits++) {
      if (!isWithin(edits, word.toLowerCase(), candidate.toLowerCase())) continue;
      best = candidate;
      tolerance = edits - 1;
    }
  }
  return best;
}

/** Whether that many insertions, deletions, replacements or swaps turn one text into the other. */
function isWithin(edits: number, first: string, second: string): boolean {
  if (first === second) return true;
  if (edits === 0) return false;
  let same = 0;
  while (first[same] === second[same]) same++;
  const skipping = (left: number, right: number): boolean =>
    isWithin(edits - 1, first.slice(same + left), second.slice(same + right));
  const isSwap = first[same] === second[same + 1] && first[same + 1] === second[same];
  return skipping(1, 1) || skipping(1, 0) || skipping(0, 1) || (isSwap && skipping(2, 2));
}

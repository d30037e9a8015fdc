/** The candidate that a word most likely misspells, if any is near enough. Case is ignored. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  const tolerance = word.length > 5 ? 2 : word.length > 2 ? 1 : 0;
  const gap = (candidate: string): number => Math.abs(candidate.length - word.length);
  const near = [...candidates].filter((candidate) => gap(candidate) <= tolerance).sort((a, b) => gap(a) - gap(b));
  for (let edits = 0; edits <= tolerance; edits++) {
    const found = near.find((candidate) => isWithin(edits, word.toLowerCase(), candidate.toLowerCase()));
    if (found !== undefined) return found;
  }
  return undefined;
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

import type { Outcome } from '../measure/agreement.js';
import { geometricMean } from '../measure/timing.js';
import { atLeast, atMost, type Target } from '../report/findings.js';
import { kgsql } from '../systems/kgsql.js';
import { oxigraph } from '../systems/oxigraph.js';
import type { System } from '../systems/system.js';

interface Ratio {
  readonly name: string;
  /** Our time over theirs. */
  readonly value: number;
}

export function queryTargets(graph: string, outcomes: readonly Outcome[], peers: readonly System[]): Target[] {
  const analytic = outcomes.filter(({ query }) => !query.isLookUp);

  /** Against whichever of the rivals is faster overall. */
  const meanSpeed = (rivals: readonly System[], least: number): Target[] => {
    const speeds = rivals
      .map((rival) => ({
        name: rival.title,
        value: 1 / geometricMean(ratiosTo([rival], analytic).map(({ value }) => value)),
      }))
      .filter(({ value }) => !Number.isNaN(value));
    const [closest] = speeds.sort((left, right) => left.value - right.value);
    return closest
      ? [atLeast(`${graph}: analytic speed over ${closest.name}'s, geometric mean`, closest.value, least)]
      : [];
  };
  const worstTime = (rivals: readonly System[], whose: string, most: number): Target[] => {
    const [worst] = ratiosTo(rivals, outcomes).sort((left, right) => right.value - left.value);
    return worst ? [atMost(`${graph}: time over ${whose}, at worst (${worst.name})`, worst.value, most)] : [];
  };

  return [
    ...meanSpeed([oxigraph], 8),
    ...meanSpeed(
      peers.filter((peer) => peer !== oxigraph),
      1.5,
    ),
    ...worstTime([oxigraph], "Oxigraph's", 1),
    ...worstTime(peers, "the fastest peer's", 2),
  ];
}

/** To the fastest of the rivals, for each query that both sides have a time for. */
function ratiosTo(rivals: readonly System[], outcomes: readonly Outcome[]): Ratio[] {
  return outcomes.flatMap(({ query, times }) => {
    const ours = times.get(kgsql);
    const theirs = rivals.flatMap((rival) => times.get(rival) ?? []);
    return ours === undefined || theirs.length === 0 ? [] : [{ name: query.name, value: ours / Math.min(...theirs) }];
  });
}

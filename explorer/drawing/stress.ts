export interface Point {
  x: number;
  y: number;
}

/** Two points, how far apart they should be, and how much that matters. */
export interface Spring {
  readonly from: Point;
  readonly to: Point;
  readonly length: number;
  readonly weight: number;
}

/** An edge's start, label and end, which the layout keeps in a straight line. */
export type Rod = readonly [Point, Point, Point];

export interface Forces {
  readonly springs: Spring[];
  readonly rods: readonly Rod[];
}

const STIFFNESS = 5;
const ROUNDS = 60;
const LAST_STEP = 0.01;

/** The same sequence each time, so that a graph is always drawn the same way. */
export function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Relaxes one spring at a time, by ever smaller steps (stochastic gradient descent). Returns the remaining stress. */
export function relax({ springs, rods }: Forces, firstStep: number, random: () => number): number {
  for (let round = 0; round < ROUNDS; round++) {
    const step = firstStep * (LAST_STEP / firstStep) ** (round / (ROUNDS - 1));
    shuffle(springs, random);
    for (const { from, to, length, weight } of springs) {
      const distance = distanceOf(from, to);
      const share = (Math.min(1, weight * step) * (distance - length)) / (2 * distance);
      const x = (to.x - from.x) * share;
      const y = (to.y - from.y) * share;
      from.x += x;
      from.y += y;
      to.x -= x;
      to.y -= y;
    }
    for (const rod of rods) straighten(rod, Math.min(1, STIFFNESS * Math.sqrt(step)));
  }
  return springs.reduce((sum, { from, to, length, weight }) => sum + weight * (distanceOf(from, to) - length) ** 2, 0);
}

function straighten([start, middle, end]: Rod, share: number): void {
  for (const axis of ['x', 'y'] as const) {
    const bend = (middle[axis] - (start[axis] + end[axis]) / 2) * share;
    middle[axis] -= (2 * bend) / 3;
    start[axis] += bend / 3;
    end[axis] += bend / 3;
  }
}

function distanceOf(from: Point, to: Point): number {
  return Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2) || Number.EPSILON;
}

function shuffle(springs: Spring[], random: () => number): void {
  for (let index = springs.length - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    const spring = springs[index];
    springs[index] = springs[other];
    springs[other] = spring;
  }
}

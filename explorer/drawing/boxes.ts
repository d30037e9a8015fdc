import type { Point } from './stress.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** `x` and `y` are its centre. */
export type Box = Point & Size;

const GAP = { x: 24, y: 18 };
const GAP_BETWEEN_GROUPS = 36;
const MAX_ROUNDS = 60;

/** Pushes overlapping boxes apart, each pair along the axis on which that is the shorter move. */
export function separate(boxes: readonly Box[]): void {
  for (let round = 0, moved = true; moved && round < MAX_ROUNDS; round++) {
    moved = false;
    for (const [index, one] of boxes.entries()) {
      for (const other of boxes.slice(index + 1)) {
        const x = (one.width + other.width) / 2 + GAP.x - Math.abs(one.x - other.x);
        const y = (one.height + other.height) / 2 + GAP.y - Math.abs(one.y - other.y);
        if (x < 1 || y < 1) continue;
        const axis = x < y ? 'x' : 'y';
        const push = (Math.min(x, y) / 2) * (one[axis] < other[axis] ? 1 : -1);
        one[axis] -= push;
        other[axis] += push;
        moved = true;
      }
    }
  }
}

/** Rotates the points so that they spread most from left to right. */
export function rotateToLandscape(points: readonly Point[]): void {
  const mean = (of: (point: Point) => number): number =>
    points.reduce((sum, each) => sum + of(each), 0) / points.length;
  const centre = { x: mean(({ x }) => x), y: mean(({ y }) => y) };
  const covariance = mean(({ x, y }) => (x - centre.x) * (y - centre.y));
  const excess = mean(({ x, y }) => (x - centre.x) ** 2 - (y - centre.y) ** 2);
  const angle = Math.atan2(2 * covariance, excess) / 2;
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  for (const point of points) {
    [point.x, point.y] = [point.x * cosine + point.y * sine, point.y * cosine - point.x * sine];
  }
}

/** Arranges groups of boxes in rows, choosing the row length that lets the view zoom in furthest. */
export function pack(groups: readonly (readonly Box[])[], view: Size): void {
  const frames = groups.map(frameOf).sort((left, right) => right.height - left.height);
  const setInRows = (rowLength: number): number => {
    const next = { x: 0, y: 0 };
    const whole = { width: 0, height: 0 };
    for (const frame of frames) {
      if (next.x > 0 && next.x + frame.width > rowLength) Object.assign(next, { x: 0, y: whole.height });
      frame.moveTo(next);
      next.x += frame.width;
      whole.width = Math.max(whole.width, next.x);
      whole.height = Math.max(whole.height, next.y + frame.height);
    }
    return Math.min(view.width / whole.width, view.height / whole.height);
  };
  const lengths = [0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4].map((share) => share * view.width);
  const zooms = lengths.map(setInRows);
  setInRows(lengths[zooms.indexOf(Math.max(...zooms))]);
}

function frameOf(boxes: readonly Box[]): Size & { moveTo(corner: Point): void } {
  let left = Math.min(...boxes.map(({ x, width }) => x - width / 2));
  let top = Math.min(...boxes.map(({ y, height }) => y - height / 2));
  return {
    width: Math.max(...boxes.map(({ x, width }) => x + width / 2)) - left + GAP_BETWEEN_GROUPS,
    height: Math.max(...boxes.map(({ y, height }) => y + height / 2)) - top + GAP_BETWEEN_GROUPS,
    moveTo({ x, y }) {
      for (const box of boxes) Object.assign(box, { x: box.x + x - left, y: box.y + y - top });
      [left, top] = [x, y];
    },
  };
}

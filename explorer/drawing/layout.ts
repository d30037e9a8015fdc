// Cytoscape's own layouts take an edge's label for one more node, and so bend the edge there. This one keeps distances
// on the page in proportion to those in the graph, which sets each label in line between its edge's ends.
import { type Box, pack, rotateToLandscape, type Size, separate } from './boxes.js';
import { type Forces, type Point, type Rod, relax, type Spring, seededRandom } from './stress.js';

export interface Shape extends Size {
  readonly key: string;
  readonly ends?: readonly [string, string];
  /** Where it is now, if it is already drawn. */
  readonly position?: Point;
}

interface Vertex extends Box {
  readonly shape: Shape;
  readonly neighbours: Vertex[];
  ends?: Vertex[];
}

/** Half an edge, in pixels. Labels are wide, so the drawing is too. */
const UNIT = { x: 100, y: 66 };
/** A node with more edges than this gets longer ones, to make room around it. */
const MAX_UNCROWDED_DEGREE = 8;
/** The layout restarts from random positions until all the attempts together have about this many springs. */
const MAX_TOTAL_SPRINGS = 20_000;
const MAX_STARTS = 12;

export function layOut(shapes: readonly Shape[], view: Size): Map<string, Point> {
  const vertices = new Map(
    shapes.map((shape): [string, Vertex] => [
      shape.key,
      { shape, neighbours: [], x: 0, y: 0, width: shape.width, height: shape.height },
    ]),
  );
  for (const vertex of vertices.values()) {
    vertex.ends = vertex.shape.ends?.map((key) => vertices.get(key) as Vertex);
    for (const end of vertex.ends ?? []) {
      vertex.neighbours.push(end);
      end.neighbours.push(vertex);
    }
  }
  const groups = connectedGroups(vertices.values());
  for (const group of groups) arrange(group);
  pack(groups, view);
  return new Map([...vertices].map(([key, { x, y }]) => [key, { x, y }]));
}

function connectedGroups(vertices: Iterable<Vertex>): Vertex[][] {
  const unseen = new Set(vertices);
  const groups: Vertex[][] = [];
  for (const start of unseen) {
    const group = [...distancesFrom(start).keys()];
    for (const vertex of group) unseen.delete(vertex);
    groups.push(group);
  }
  return groups;
}

function arrange(group: readonly Vertex[]): void {
  const forces = { springs: springsOf(group), rods: rodsOf(group) };
  if (group.some(({ shape }) => shape.position)) adjust(group, forces);
  else arrangeFromScratch(group, forces);
  for (const vertex of group) Object.assign(vertex, { x: vertex.x * UNIT.x, y: vertex.y * UNIT.y });
  separate(group);
}

/** Moves drawn vertices only a little, to keep the picture familiar. A new vertex starts at its nearest drawn one. */
function adjust(group: readonly Vertex[], forces: Forces): void {
  const random = seededRandom();
  for (const vertex of group) {
    const nearest = [...distancesFrom(vertex).keys()].find(({ shape }) => shape.position);
    const { x, y } = nearest?.shape.position ?? vertex;
    Object.assign(vertex, { x: x / UNIT.x + random() / 10, y: y / UNIT.y + random() / 10 });
  }
  relax(forces, 4, random);
}

function arrangeFromScratch(group: readonly Vertex[], forces: Forces): void {
  const random = seededRandom();
  const longest = forces.springs.reduce((most, { length }) => Math.max(most, length), 1);
  const starts = Math.min(MAX_STARTS, Math.ceil(MAX_TOTAL_SPRINGS / forces.springs.length));
  const attempts = Array.from({ length: starts }, () => {
    for (const vertex of group) Object.assign(vertex, { x: random(), y: random() });
    return { stress: relax(forces, longest ** 2, random), points: group.map(({ x, y }) => ({ x, y })) };
  });
  const [best] = attempts.sort((left, right) => left.stress - right.stress);
  for (const [index, vertex] of group.entries()) Object.assign(vertex, best.points[index]);
  rotateToLandscape(group);
}

function springsOf(group: readonly Vertex[]): Spring[] {
  return group.flatMap((from, index) => {
    const distances = distancesFrom(from);
    return group.slice(index + 1).map((to) => {
      const length = distances.get(to) as number;
      return { from, to, length, weight: length ** -2 };
    });
  });
}

/** Loops, and edges that share both ends, have to bend. */
function rodsOf(group: readonly Vertex[]): Rod[] {
  return group.flatMap((label): Rod[] => {
    if (!label.ends) return [];
    const [subject, object] = label.ends;
    const isCrowded = subject.neighbours.some((other) => other !== label && other.neighbours.includes(object));
    return subject === object || isCrowded ? [] : [[subject, label, object]];
  });
}

/** In the order in which the vertices are first reached. */
function distancesFrom(start: Vertex): Map<Vertex, number> {
  const distances = new Map([[start, 0]]);
  const queue = [start];
  for (const vertex of queue) {
    for (const neighbour of vertex.neighbours) {
      const distance = (distances.get(vertex) as number) + lengthOf(vertex, neighbour);
      if (distance >= (distances.get(neighbour) ?? Number.POSITIVE_INFINITY)) continue;
      distances.set(neighbour, distance);
      queue.push(neighbour);
    }
  }
  return distances;
}

function lengthOf(one: Vertex, other: Vertex): number {
  const crowding = Math.sqrt(
    Math.max(MAX_UNCROWDED_DEGREE, one.neighbours.length, other.neighbours.length) / MAX_UNCROWDED_DEGREE,
  );
  return crowding * Math.max(0.8, 0.4 + (one.width + other.width) / (3 * UNIT.x));
}

import type { Column } from '../terms/term-id.js';

export function hashOf(columns: readonly Column[], row: number): number {
  let hash = 0;
  for (let index = 0; index < columns.length; index++) hash = mix(hash, columns[index][row]);
  return hash;
}

export function mix(hash: number, id: number): number {
  const mixed = Math.imul(hash ^ id ^ Math.imul(id * 2 ** -32, 0x85ebca6b), 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

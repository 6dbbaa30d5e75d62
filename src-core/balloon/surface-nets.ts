// The layout on a lattice is a surface net (Gibson 1998): one vertex in each cell that the boundary passes through.
import { CROSSED_EDGES, FULL_CELL, MENDING_CORNERS } from './cell-patterns';
import { DIRECTIONS } from './lattice';
import type { SweptRecord } from './swept-record';

/** Makes the net a manifold: in each changed cell that is pinched, `sweep` gets the mending corner of highest level. */
export function mendPinches(
  record: SweptRecord,
  levelOf: (node: number) => number,
  sweep: (node: number, cell: number) => void = (node) => record.sweep(node),
): void {
  const { cornerSteps } = record.lattice;
  for (
    const pending = record.changed.filter((cell) => MENDING_CORNERS[record.pattern(cell)].length > 0);
    pending.length > 0;
  ) {
    const cell = pending.pop()!;
    const candidates = MENDING_CORNERS[record.pattern(cell)];
    if (candidates.length === 0) continue;
    const nodes = Array.from(candidates, (corner) => cell + cornerSteps[corner]);
    const levels = nodes.map(levelOf);
    const best = nodes[levels.indexOf(Math.max(...levels))];
    sweep(best, cell);
    for (const step of cornerSteps) pending.push(best - step);
  }
}

/**
 * Puts the vertex of each changed cell at the mean of the points where the boundary cuts the cell's edges. `shareAlong`
 * says how far along the edge that leaves a swept node that is, from 0 to 1.
 */
export function placeVertices(record: SweptRecord, shareAlong: (node: number, direction: number) => number): void {
  const { cornerSteps } = record.lattice;
  for (const cell of record.changed) {
    if (record.pattern(cell) === FULL_CELL) continue;
    const edges = CROSSED_EDGES[record.pattern(cell)];
    let x = 0, y = 0, z = 0; // prettier-ignore
    for (let at = 0; at < edges.length; at++) {
      const edge = edges[at];
      const direction = edge >> 3;
      const share = shareAlong(cell + cornerSteps[edge & 7], direction);
      x += (edge & 1) + share * DIRECTIONS[3 * direction];
      y += ((edge >> 1) & 1) + share * DIRECTIONS[3 * direction + 1];
      z += ((edge >> 2) & 1) + share * DIRECTIONS[3 * direction + 2];
    }
    record.place(cell, x / edges.length, y / edges.length, z / edges.length);
  }
}

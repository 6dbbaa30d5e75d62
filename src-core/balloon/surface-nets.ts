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
  const changed = record.changed.view();
  const pending: number[] = [];
  for (let at = 0; at < changed.length; at++) {
    if (MENDING_CORNERS[record.pattern(changed[at])].length > 0) pending.push(changed[at]);
  }
  while (pending.length > 0) {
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

/** How far along the edge that leaves a swept node the boundary cuts it, from 0 to 1. */
type ShareAlong = (node: number, direction: number) => number;

/** Puts the vertex of each changed cell at the mean of the points where the boundary cuts the cell's edges. */
export function placeVertices(record: SweptRecord, shareAlong: ShareAlong): void {
  const changed = record.changed.view();
  for (let at = 0; at < changed.length; at++) {
    if (record.pattern(changed[at]) !== FULL_CELL) placeVertex(record, changed[at], shareAlong);
  }
}

function placeVertex(record: SweptRecord, cell: number, shareAlong: ShareAlong): void {
  const edges = CROSSED_EDGES[record.pattern(cell)];
  let x = 0, y = 0, z = 0; // prettier-ignore
  for (let at = 0; at < edges.length; at++) {
    const edge = edges[at];
    const direction = edge >> 3;
    const share = shareAlong(cell + record.lattice.cornerSteps[edge & 7], direction);
    x += (edge & 1) + share * DIRECTIONS[3 * direction];
    y += ((edge >> 1) & 1) + share * DIRECTIONS[3 * direction + 1];
    z += ((edge >> 2) & 1) + share * DIRECTIONS[3 * direction + 2];
  }
  record.place(cell, x / edges.length, y / edges.length, z / edges.length);
}

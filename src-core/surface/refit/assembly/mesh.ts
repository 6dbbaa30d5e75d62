// The refit's patches, as ../patch-mesh.ts edits them.
import { Ints, Vectors } from '../../../kernels/assembly/arrays';
import { EVERYWHERE } from './limits';
import { addressOf, shared } from './memory';
import { remember } from './undo-log';
import { distance } from './lanes';

export const points = shared<Vectors>('points');
export const patches = shared<Ints>('patches');
export const origin = shared<Ints>('origin');
export const opposite = shared<Ints>('opposite');
export const leaving = shared<Ints>('leaving');
/** The control points of the half-edges come after this many. */
const vertexCapacity = shared<i32>('vertexCapacity');
const zoneOfPatch = shared<Ints>('zoneOfPatch');

let zone = EVERYWHERE;

/** From now on this thread keeps to the patches of one zone. */
export function setZone(entered: i32): void {
  zone = entered;
}

export function isOwn(patch: i32): bool {
  return zone === EVERYWHERE || zoneOfPatch[patch] === zone;
}

export function isUsed(patch: i32): bool {
  return origin[4 * patch] >= 0;
}

/** The half-edge so many sides on, within its patch. */
export function sideAfter(halfEdge: i32, steps: i32): i32 {
  return (halfEdge & ~3) | ((halfEdge + steps) & 3);
}

export function target(halfEdge: i32): i32 {
  return origin[sideAfter(halfEdge, 1)];
}

/** The next half-edge that leaves the same vertex, counter-clockwise. */
export function turn(halfEdge: i32): i32 {
  return opposite[sideAfter(halfEdge, 3)];
}

export function valence(vertex: i32): i32 {
  let count = 1;
  for (let out = turn(leaving[vertex]); out !== leaving[vertex]; out = turn(out)) count++;
  return count;
}

export function sidePoint(halfEdge: i32): i32 {
  return vertexCapacity + 2 * halfEdge;
}

export function innerPoint(halfEdge: i32): i32 {
  return sidePoint(halfEdge) + 1;
}

/** The straight distance between a side's ends. */
export function sideLength(halfEdge: i32): f32 {
  return distance(points[origin[halfEdge]], points[target(halfEdge)]);
}

export function movePoint(point: i32, to: v128): void {
  remember(addressOf(points, point), 16);
  points[point] = to;
}

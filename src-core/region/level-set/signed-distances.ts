import type { Vec3 } from '../../volume/vec3';
import { distancesTo } from '../distance';

/** Each cell's distance from the nearest that holds `source`, in the unit of the sides. */
export function distancesOnGrid(size: Vec3, sides: Vec3, cells: Uint8Array, source: number): Float32Array {
  return distancesTo({ size, sidesMm: sides, origin: [0, 0, 0], step: [1, 1, 1], cellMm: 1 }, cells, source);
}

/** Depths from the faces between the cells that hold 1 and those that hold 0; infinite where there are none. */
export function signedDistances(size: Vec3, sides: Vec3, inside: Uint8Array): Float32Array {
  const half = Math.min(...sides) / 2;
  const toInside = distancesOnGrid(size, sides, inside, 1);
  return distancesOnGrid(size, sides, inside, 0).map((depth, at) => (inside[at] ? depth - half : half - toInside[at]));
}

// The region's field in the balloon's frame. See ../field.ts.
import { greater, xOf, yOf, zOf } from '../../kernels/assembly/vectors';

// Those of `RegionField`. Where they are kernels too, the call does not pass through JavaScript.
export declare function level(i: f64, j: f64, k: f64): f64;
declare function boundaryOffset(i: f64, j: f64, k: f64, ni: f64, nj: f64, nk: f64, reachMm: f64): f64;

/** A ray probes the field this often, in voxels, so that it jumps no wall one voxel thick. */
const PROBE_VOXELS = 0.75;

/** Voxels in a millimetre along each axis. */
let perX: f64;
let perY: f64;
let perZ: f64;
export let stiffness: f64;

export function openField(voxelsPerX: f64, voxelsPerY: f64, voxelsPerZ: f64, surfaceStiffness: f64): void {
  perX = voxelsPerX;
  perY = voxelsPerY;
  perZ = voxelsPerZ;
  stiffness = surfaceStiffness;
}

/** How far a ray along the unit vector d goes, up to `mostMm`, before the sign of the level differs from `sign`. */
export function travel(x: f64, y: f64, z: f64, dx: f64, dy: f64, dz: f64, mostMm: f64, sign: f64): f64 {
  let before = sign * level(x * perX, y * perY, z * perZ);
  if (before <= 0) return 0;
  const voxelsPerMm = max(max(abs(dx * perX), abs(dy * perY)), abs(dz * perZ));
  const probes = ceil((mostMm * voxelsPerMm) / PROBE_VOXELS - 1e-9);
  const probeMm = mostMm / probes;
  for (let probe = 1.0; probe <= probes; probe++) {
    const along = probe * probeMm;
    const after = sign * level((x + along * dx) * perX, (y + along * dy) * perY, (z + along * dz) * perZ);
    if (after <= 0) return along - probeMm * greater(after / (after - before), 1e-6);
    before = after;
  }
  return mostMm;
}

/** The distance along a sample's normal to the sub-voxel boundary; NaN where there is none within reach. */
export function offsetToBoundary(point: v128, normal: v128, reachMm: f32): f32 {
  const ni = copysign<f64>(1, perX) * xOf(normal);
  return f32(
    boundaryOffset(perX * xOf(point), perY * yOf(point), perZ * zOf(point), ni, yOf(normal), zOf(normal), reachMm),
  );
}

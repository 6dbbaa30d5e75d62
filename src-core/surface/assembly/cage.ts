import { allocate, Block, Doubles, Ints, results, zeroBytes, zeros } from '../../kernels/assembly/arrays';
import { oppositeHalfEdges, sideAfter } from '../../mesh/assembly/half-edges';
import { innerSlot, pointOnSide, putPoint, sideSlot, xyAt, zAt } from './nets';

/** Gives the patches' control point numbers, and how many there are. See `patchLayout` in ../layout.ts. */
export function patchLayout(corners: Ints, vertexCount: i32): Block<usize> {
  const opposite = oppositeHalfEdges(corners, vertexCount);
  const patches = allocate<i32>(4 * corners.length);
  let pointCount = vertexCount;
  for (let halfEdge = 0; halfEdge < corners.length; halfEdge++) {
    const base = 16 * (halfEdge >> 2);
    const side = halfEdge & 3;
    const other = opposite[halfEdge];
    const isShared = other >= 0 && other < halfEdge;
    patches[base + sideSlot(side, 0)] = corners[halfEdge];
    patches[base + innerSlot(side)] = pointCount++;
    for (let along = 1; along <= 2; along++) {
      patches[base + sideSlot(side, along)] = isShared
        ? pointOnSide(patches, other >> 2, other & 3, 3 - along)
        : pointCount++;
    }
  }
  return results(patches.address, pointCount);
}

/** (n v + 2a + 2b + d) / (n + 5) in both lanes. */
function innerPoint(valence: f64, v: v128, a: v128, b: v128, d: v128): v128 {
  const sides = f64x2.add(a, b);
  const sum = f64x2.add(f64x2.add(f64x2.mul(f64x2.splat(valence), v), d), f64x2.add(sides, sides));
  return f64x2.mul(sum, f64x2.splat(1 / (valence + 5)));
}

function addShare(points: Doubles, index: i32, xy: v128, z: v128, share: f64): void {
  const shares = f64x2.splat(share);
  putPoint(
    points,
    index,
    f64x2.add(xyAt(points, index), f64x2.mul(xy, shares)),
    f64x2.add(zAt(points, index), f64x2.mul(z, shares)),
  );
}

/** The control points of a cage's patches. See `CagePatches` in ../cage.ts. */
export function cagePoints(positions: Doubles, corners: Ints, patches: Ints, pointCount: i32): Doubles {
  const count = corners.length;
  const valences = zeroBytes(positions.length / 3);
  for (let corner = 0; corner < count; corner++) valences[corners[corner]] += 1;
  const points = zeros<f64>(3 * pointCount);
  for (let corner = 0; corner < count; corner++) {
    const quad = corner >> 2;
    const side = corner & 3;
    const v = corners[corner];
    const a = corners[sideAfter(corner, 1)];
    const d = corners[corner ^ 2];
    const b = corners[sideAfter(corner, 3)];
    const valence = f64(valences[v]);
    const xy = innerPoint(valence, xyAt(positions, v), xyAt(positions, a), xyAt(positions, b), xyAt(positions, d));
    const z = innerPoint(valence, zAt(positions, v), zAt(positions, a), zAt(positions, b), zAt(positions, d));
    putPoint(points, patches[16 * quad + innerSlot(side)], xy, z);
    addShare(points, v, xy, z, 1 / valence);
    addShare(points, pointOnSide(patches, quad, side, 1), xy, z, 0.5);
    addShare(points, pointOnSide(patches, quad, (side + 3) & 3, 2), xy, z, 0.5);
  }
  return points;
}

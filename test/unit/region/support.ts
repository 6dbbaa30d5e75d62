import { createRegionField } from '../../../src-core/region/region-field';
import type { RegionField, RegionHints } from '../../../src-core/region/types';
import { affineColumn, affineFromAxes, applyAffine, spacingOf } from '../../../src-core/volume/affine';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import type { Solid } from '../../../src-core/volume/solids';
import { add, dot, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { containsVoxel, voxelToWorld, worldToVoxel, type Grid, type Volume } from '../../../src-core/volume/volume';

export const ORIGIN: Vec3 = [0, 0, 0];

/** A cube of so many millimetres about the origin, turned so that no axis follows the world's. */
export function turnedGrid(sideMm: number, spacing: Vec3 = [0.9, 1, 1.1]): Grid {
  const [x, y, z] = spacing.map((side) => Math.round(sideMm / side));
  const { size, affine } = centredGrid([x, y, z], spacing);
  const turn = affineFromAxes([2 / 3, 2 / 3, -1 / 3], [-1 / 3, 2 / 3, 2 / 3], [2 / 3, -1 / 3, 2 / 3], ORIGIN);
  const [i, j, k, corner] = [0, 1, 2, 3].map((column) => applyAffine(turn, affineColumn(affine, column)));
  return { size, affine: affineFromAxes(i, j, k, corner) };
}

/** Solids of different intensities in one scan: each is added with its share of a contrast of 1000. */
export function scanTissues(grid: Grid, tissues: [Solid, number][], noise = 0.03): Volume {
  const [volume, ...others] = tissues.map(([solid, share], at) =>
    scanSolid(solid, grid, { outside: 0, inside: 1000 * share, noise: at ? 0 : noise / share }),
  );
  for (const other of others)
    other.slices.forEach((slice, k) => slice.forEach((value, at) => (volume.slices[k][at] += value)));
  return volume;
}

export const levelAt = (volume: Volume, field: RegionField, pointMm: Vec3) =>
  field.level(...worldToVoxel(volume, pointMm));

/** The field, and the voxels that a balloon could reach in it: those of positive level joined to the seeds. */
export function inflate(volume: Volume, hints: RegionHints) {
  const field = createRegionField(volume, hints);
  const [columns, rows, layers] = volume.size;
  const indexOf = (voxel: Vec3) =>
    Math.round(voxel[0]) + columns * (Math.round(voxel[1]) + rows * Math.round(voxel[2]));
  const voxelOf = (at: number): Vec3 => [
    at % columns,
    Math.floor(at / columns) % rows,
    Math.floor(at / columns / rows),
  ];
  const reached = new Set(hints.seedsMm.map((seed) => indexOf(worldToVoxel(volume, seed))));
  const faces: Vec3[] = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]; // prettier-ignore
  for (const at of reached) {
    for (const next of faces.map((face) => add(voxelOf(at), face))) {
      if (containsVoxel(volume, next) && field.level(...next) > 0) reached.add(indexOf(next));
    }
  }
  return {
    field,
    reaches: (pointMm: Vec3) => reached.has(indexOf(worldToVoxel(volume, pointMm))),
    /** How many voxels more than `marginMm` from a solid's boundary are on the wrong side. */
    misplaced(solid: Solid, marginMm = 1) {
      let count = 0;
      for (let at = 0; at < columns * rows * layers; at++) {
        const distance = solid(voxelToWorld(volume, voxelOf(at)));
        if (reached.has(at) ? distance > marginMm : distance < -marginMm) count++;
      }
      return count;
    },
  };
}

export function offsetAt(volume: Volume, field: RegionField, pointMm: Vec3, normal: Vec3, reachMm = 3): number {
  const [ni, nj, nk] = spacingOf(volume.affine).map(
    (side, axis) => dot(affineColumn(volume.affine, axis), normal) / side,
  );
  return field.boundaryOffset(...worldToVoxel(volume, pointMm), ni, nj, nk, reachMm);
}

/** How far beyond a solid's true boundary the field puts it, sought from 0.8 mm inside, near each of some points. */
export function boundaryErrors(volume: Volume, field: RegionField, solid: Solid, near: Vec3[]) {
  const errors = near.map((start) => {
    const slope = (step: Vec3) => solid(add(start, step)) - solid(subtract(start, step));
    const normal = normalize([slope([1e-3, 0, 0]), slope([0, 1e-3, 0]), slope([0, 0, 1e-3])]);
    return offsetAt(volume, field, subtract(start, scale(normal, solid(start) + 0.8)), normal) - 0.8;
  });
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
  return { bias: mean(errors), rms: Math.sqrt(mean(errors.map((error) => error * error))) };
}

import type { QuadMesh } from '../mesh/types';
import { vertexNormals } from '../mesh/vertex-normals';
import { fieldOfDepth } from '../region/level-set/depth-field';
import { BAND_VOXELS, depthOf, type Depth, type LevelSet } from '../region/level-set/level-set';
import { clamp } from '../region/statistics';
import type { RegionField } from '../region/types';
import { cageToSurface } from '../surface/cage';
import { measureSurface } from '../surface/measure';
import { tessellatePatches } from '../surface/tessellate';
import { determinant, transformPoints, type Affine } from '../volume/affine';
import type { Grid } from '../volume/volume';
import { mergeCalmQuads, withOriginsAt } from './adapt/merge';
import { quadSizeMm } from './cage-space';
import { MOST_PATCHES } from './cell-ladder';
import { BalloonField } from './field';
import { fitCage, splitMisfits, type GuardedCage } from './fit';
import { countCutEdges, inVoxels, netOf } from './level-set-nets';
import { untangle, type SoundSurface } from './untangle';

// All lengths here are in the level set's voxels. Bézier patches map affinely, so the world comes in only at the end.

export const LARGEST_PATCH = 10;
/** The lattice's own patches, up to this many cells across, are never split. */
export const SMALL_PATCH = 1.3;
/** A volume is corrected by moving the whole surface, no further than this, unless it is already this near. */
const MOST_SHIFT = 0.3;
const VOLUME_TOLERANCE = 0.002;
const SHIFT_ROUNDS = 4;
const ITERATIONS_AFTER_SHIFT = 3;
/** A surface that has left its territory is pushed this far back in, which covers what lies between the samples. */
const CLEARANCE = 0.015;
const PUSH_ROUNDS = 8;
const PUSH_SAMPLES_PER_VOXEL = 2;

/** Turns the field of a level set, in its own voxels, into one that knows the boundary better. */
export type Refine = (field: RegionField, set: Grid) => RegionField;

export function fieldInVoxels(set: Grid, depth: Depth, refine: Refine = (field) => field): BalloonField {
  const grid = inVoxels(set);
  return new BalloonField(grid, refine(fieldOfDepth(grid, depth), set));
}

/** A mirroring map also reverses each quad, so that it still faces out. Two such maps give the first order again. */
export function transformCage(affine: Affine, { positionsMm, corners }: QuadMesh): QuadMesh {
  return {
    positionsMm: transformPoints(affine, positionsMm),
    corners: determinant(affine) > 0 ? corners : corners.map((_, at) => corners[at & 1 ? at ^ 2 : at]),
  };
}

export function soundInWorld({ affine }: Grid, cage: GuardedCage, chordMm: number): SoundSurface | undefined {
  const fallbacks = cage.fallbacks.map((positions) => transformPoints(affine, positions));
  return untangle(transformCage(affine, cage), fallbacks, chordMm);
}

/** Moves the cage inward wherever its surface has left the territory, which a fit does by its own small error. */
function confined(cage: GuardedCage, territory: Depth): GuardedCage {
  const { corners } = cage;
  const positionsMm = cage.positionsMm.slice();
  const divisions = new Uint8Array(corners.length / 2).map((_, at) =>
    Math.ceil(PUSH_SAMPLES_PER_VOXEL * quadSizeMm(cage, at >> 1)),
  );
  let near = Array.from({ length: corners.length / 4 }, (_, quad) => quad);
  for (let round = 0; round < PUSH_ROUNDS && near.length > 0; round++) {
    const mesh = tessellatePatches(cageToSurface({ positionsMm, corners }), divisions, near);
    const [p, normals] = [mesh.positionsMm, vertexNormals(mesh)];
    const pushes = new Float64Array(positionsMm.length);
    const deepest = new Float64Array(positionsMm.length / 3);
    const stillNear = new Set<number>();
    mesh.patchOfVertex.forEach((patch, sample) => {
      const room = territory(p[3 * sample], p[3 * sample + 1], p[3 * sample + 2]);
      if (room < 0.3) stillNear.add(patch);
      // A neck that was mended through a neighbour's voxel cannot be pushed out of it.
      if (room > 0 || room < -MOST_SHIFT) return;
      const [u, v] = mesh.uvOfVertex.subarray(2 * sample, 2 * sample + 2);
      [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v].forEach((weight, corner) => {
        const vertex = corners[4 * patch + corner];
        const push = (CLEARANCE - room) * Math.min(2 * weight, 1.3);
        if (push <= deepest[vertex]) return;
        deepest[vertex] = push;
        for (let c = 0; c < 3; c++) pushes[3 * vertex + c] = push * normals[3 * sample + c];
      });
    });
    if (!deepest.some(Boolean)) break;
    for (let at = 0; at < pushes.length; at++) positionsMm[at] -= pushes[at];
    near = [...stillNear];
  }
  return { ...cage, positionsMm };
}

/** Fits a cage to a level set, with the set's volume and within its territory. */
function fitToSet(set: LevelSet, cage: GuardedCage, cell: number, splits: boolean, refine?: Refine): GuardedCage {
  const own = depthOf(set, set.levels);
  const territory = set.territory && depthOf(set, set.territory, BAND_VOXELS);
  let shift = 0;
  const shifted: Depth = (i, j, k) => {
    const depth = own(i, j, k);
    return (
      depth +
      (territory && shift > 0 ? Math.min(shift, Math.max(territory(i, j, k) - depth - 2 * CLEARANCE, 0)) : shift)
    );
  };
  const field = fieldInVoxels(set, shifted, refine);
  const first = fitCage(field, cage, SMALL_PATCH * cell);
  let fit: GuardedCage = splits ? splitMisfits(field, first, SMALL_PATCH * cell) : first;
  const wanted = set.volumeMm3 && set.volumeMm3 / Math.abs(determinant(set.affine));
  let before: { shift: number; volume: number } | undefined;
  for (let round = 0; ; round++) {
    if (territory) fit = confined(fit, territory);
    if (!wanted || round === SHIFT_ROUNDS) return fit;
    const { volumeMm3, areaMm2 } = measureSurface(cageToSurface(fit));
    if (Math.abs(volumeMm3 / wanted - 1) < VOLUME_TOLERANCE) return fit;
    // Depths rise slowly across a thin part, whose volume then answers more strongly than its area says.
    const secant = before ? (volumeMm3 - before.volume) / (shift - before.shift) : 0;
    before = { shift, volume: volumeMm3 };
    shift = clamp(shift + (wanted - volumeMm3) / clamp(secant, areaMm2, 4 * areaMm2), -MOST_SHIFT, MOST_SHIFT);
    if (shift === before.shift) return fit;
    fit = fitCage(field, fit, SMALL_PATCH * cell, { iterations: ITERATIONS_AFTER_SHIFT });
  }
}

export interface Contour extends SoundSurface {
  /** The side of the lattice's cells in voxels: above 1 where the patches of every voxel would be too many. */
  readonly cell: number;
}

/** The sound surface of every piece of a level set, which must not be empty. */
export function contour(given: LevelSet, chordMm: number, refine?: Refine): Contour {
  const cell = Math.max(Math.sqrt(countCutEdges(given) / MOST_PATCHES), 1);
  const { mended: set, ...net } = netOf(given, cell);
  const coarse = mergeCalmQuads(net, cell, LARGEST_PATCH * cell);
  const { positionsMm, corners } = coarse;
  const safest = withOriginsAt(coarse, net.cellCentres);
  const merged = fitToSet(set, { positionsMm, corners, fallbacks: [positionsMm, safest] }, cell, true, refine);
  // Only the lattice's own layout is sure to have a position without crossings.
  const unmerged = () => fitToSet(set, { ...net, fallbacks: [net.positionsMm, net.cellCentres] }, cell, false, refine);
  return { ...(soundInWorld(set, merged, chordMm) ?? soundInWorld(set, unmerged(), chordMm)!), cell };
}

import type { QuadMesh } from '../mesh/types';
import type { Progress } from '../progress';
import { cageToSurface } from '../surface/cage';
import { squaredDistance } from '../volume/vec3';
import { mergeCalmQuads, withOriginsAt } from './adapt/merge';
import { missesFeatures } from './audit';
import { cornerSamples, quadSizeMm } from './cage-space';
import { honourClicks, missedClicks, type Settled } from './clicks';
import type { BalloonField } from './field';
import { fitCage, MOST_ITERATIONS, splitMisfits, untangleInWorld, type Fit } from './fit';
import { spanGaps } from './span';
import { withoutSpecks } from './specks';
import { soundOrUndefined, type SoundSurface } from './untangle';

/** How far the region may reach beyond a finished surface, or an obstacle lie within it, as noise of its boundary. */
const SKIN_VOXELS = 1.5;
const SKIN_DEVIATIONS = 5;
/** Before the fit, corners and creases may lie this share of a patch from the surface. */
const ROUGH_SKIN_SHARE = 0.9;
/** Where more than this share of the patches do not fit, a finer layout is better than splitting them. */
const MOST_MISFIT_SHARE = 0.7;
/** A split mends a corner's samples quickly. Where more than these stay lost, the topology is wrong. */
const FEW_SAMPLES = 8;
/** The fit finds the boundary for about half of the corners that start without one. With more than these it is not tried. */
const MOST_STRANDED_CORNERS = 4 * FEW_SAMPLES;
/** Larger patches would be sampled too thinly to notice a small bump. */
const LARGEST_PATCH_VOXELS = 10;
/** Patches of twice the fine lattice's size are merged ones. Few of them may be left several times the usual error off. */
const LARGE_PATCH_VOXELS = 3;
const DISPLACED_VOXELS = 0.3;
const MOST_DISPLACED_SHARE = 0.004;

/** Reports the share of a fit's iterations that have begun. The search for crossings takes as long as about so many more. */
function iterationReporter(progress?: Progress): () => void {
  const UNTANGLING = 10;
  let begun = 0;
  return () => progress?.('Fitting the surface', Math.min(++begun, MOST_ITERATIONS) / (MOST_ITERATIONS + UNTANGLING));
}

/** How many corners of a cage's patches have no boundary within half a patch. It stops counting once they are too many. */
function strandedCorners(field: BalloonField, cage: QuadMesh, patchMm: number): number {
  const { pointsMm, normals } = cornerSamples(field, cage);
  let count = 0;
  for (let at = 0; at < pointsMm.length && count <= MOST_STRANDED_CORNERS; at += 3) {
    if (Number.isNaN(field.boundaryOffset(pointsMm, normals, at, Math.max(patchMm / 2, 1.5 * field.voxelMm)))) count++;
  }
  return count;
}

/** Tries to finish on a coarse cage. Nothing is `settled` where the region has features that the cage lacks. */
export function settleCoarse(
  field: BalloonField,
  cage: QuadMesh,
  patchMm: number,
  seeksObstacles: boolean,
  progress?: Progress,
): { fitted?: Fit; settled?: Settled } {
  const skinMm = SKIN_VOXELS * field.voxelMm + SKIN_DEVIATIONS * field.region.estimate.boundaryNoiseMm;
  if (strandedCorners(field, cage, patchMm) > MOST_STRANDED_CORNERS) return {};
  if (missesFeatures(field, cage, skinMm + ROUGH_SKIN_SHARE * patchMm, false)) return {};
  const { positionsMm, corners } = mergeCalmQuads(cage, patchMm, LARGEST_PATCH_VOXELS * field.voxelMm);
  const onIteration = iterationReporter(progress);
  const fitted = fitCage(field, { positionsMm, corners, fallbacks: [] }, 0, { onIteration });
  if (fitted.misfits.length > (MOST_MISFIT_SHARE * corners.length) / 4) return { fitted };
  if (fitted.strandedSamples > FEW_SAMPLES) return { fitted };
  const split = splitMisfits(field, fitted, 0, {
    isHopeful: (before, after) => after.lostSamples <= before.lostSamples / 2 + FEW_SAMPLES,
    onIteration,
  });
  if (split.lostSamples > 0 || missesFeatures(field, split, skinMm, seeksObstacles)) return { fitted };
  const fit = spanGaps(field, split);
  const sound = soundOrUndefined(field.surfaceToWorld(cageToSurface(fit)), field.chordMm);
  return sound && missedClicks(field, sound).length === 0 ? { fitted, settled: { fit, sound } } : { fitted };
}

/** The share of a cage's area that lies in large patches which untangling has taken off the boundary. */
function displacedShare(field: BalloonField, fitted: QuadMesh, { surface }: SoundSurface): number {
  const before = field.pointsToWorld(cornerSamples(field, fitted).pointsMm);
  const isDisplaced = (corner: number) =>
    squaredDistance(before, corner, surface.pointsMm, corner) > (DISPLACED_VOXELS * field.voxelMm) ** 2;
  let [displaced, whole] = [0, 0];
  for (let quad = 0; quad < fitted.corners.length / 4; quad++) {
    const sizeMm = quadSizeMm(fitted, quad);
    whole += sizeMm ** 2;
    if (sizeMm > LARGE_PATCH_VOXELS * field.voxelMm && isDisplaced(fitted.corners[4 * quad])) displaced += sizeMm ** 2;
  }
  return displaced / whole;
}

/** Finishes on the finest lattice's cage: merges its patches where the shape is calm, fits them and untangles them. */
export function settleFine(
  field: BalloonField,
  cage: QuadMesh,
  cellCentres: Float64Array,
  cellMm: number,
  progress?: Progress,
): Settled {
  const onIteration = iterationReporter(progress);
  const finish = (fit: Fit) => spanGaps(field, { ...fit, ...withoutSpecks(fit, field.voxelMm) });
  // The lattice's own patches are never split: there are already as many of them as the shape can afford.
  const smallMm = 1.3 * cellMm;
  // A fold among large patches is ironed out only by moving them far. Smaller ones are laid differently, and move less.
  for (const largestVoxels of [LARGEST_PATCH_VOXELS, LARGEST_PATCH_VOXELS / 2]) {
    const coarse = mergeCalmQuads(cage, cellMm, largestVoxels * field.voxelMm);
    const { positionsMm, corners } = coarse;
    const fallbacks = [positionsMm, withOriginsAt(coarse, cellCentres)];
    const merged = fitCage(field, { positionsMm, corners, fallbacks }, smallMm, { onIteration });
    const fit = finish(splitMisfits(field, merged, smallMm, { isLocal: true, onIteration }));
    const sound = untangleInWorld(field, fit);
    if (!sound) break;
    if (displacedShare(field, fit, sound) <= MOST_DISPLACED_SHARE) return honourClicks(field, { fit, sound });
  }
  // Only the lattice's own layout is sure to have a position without crossings.
  const fit = finish(fitCage(field, { ...cage, fallbacks: [cage.positionsMm, cellCentres] }, smallMm, { onIteration }));
  return honourClicks(field, { fit, sound: untangleInWorld(field, fit)! });
}

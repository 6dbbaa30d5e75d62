import { oppositeHalfEdges } from '../mesh/half-edges';
import { compactQuads, quadsAvoiding, stitch } from '../mesh/stitch';
import type { QuadMesh } from '../mesh/types';
import { depthOf, ONE_VOXEL, type Depth, type LevelSet } from '../region/level-set/level-set';
import { distancesOnGrid } from '../region/level-set/signed-distances';
import { cageOf } from '../surface/cage-of';
import type { BezierSurface } from '../surface/types';
import { invertAffine } from '../volume/affine';
import { pointAt } from '../volume/vec3';
import { GrowingBox, widenBox } from '../volume/voxel-box';
import { mergeCalmQuads } from './adapt/merge';
import { refineQuads, twoColours } from './adapt/refine';
import { quadSizeMm } from './cage-space';
import { fieldInVoxels, LARGEST_PATCH, SMALL_PATCH, soundInWorld, transformCage } from './contour';
import { fitCage, splitMisfits } from './fit';
import { netOf } from './level-set-nets';
import { widen, type SoundSurface } from './untangle';

// All lengths here are in the level set's voxels.

/** How far from the change the old and the new layout meet. Where their rims do not pair, the next is tried. */
const SEAMS = [2.5, 3.5, 4.5, 5.5, 6.5];
/** A level set reaches this far beyond the change, so that the seam lies clear of its faces. */
export const SPLICE_MARGIN = 10;
/** Old patches at the seam are split until they are about as small as the lattice's. */
const SEAM_PATCH = 2.2;
const MOST_SPLITS = 3;
const LONGEST_RUNG = 6;
/** A boundary that moves less than this has not changed. */
const LEAST_CHANGE = 0.075;

/** 1 at each voxel where the boundary has come, gone or moved; undefined where there is none. */
export function changesBetween({ levels: before }: LevelSet, { levels: after }: LevelSet): Uint8Array | undefined {
  const changed = new Uint8Array(before.length);
  for (let at = 0; at < before.length; at++) {
    if (Math.abs(after[at] - before[at]) <= LEAST_CHANGE * ONE_VOXEL) continue;
    const isNear = Math.min(Math.abs(before[at]), Math.abs(after[at])) < 0.6 * ONE_VOXEL;
    if (isNear || before[at] * after[at] < 0) changed[at] = 1;
  }
  return changed.includes(1) ? changed : undefined;
}

/** The distance from the change, by the nearest voxel, and from beyond the grid by way of its faces. */
function distanceFrom({ size }: LevelSet, changed: Uint8Array): (points: Float64Array, point: number) => number {
  const distances = distancesOnGrid(size, [1, 1, 1], changed, 1);
  return (points, point) => {
    let [at, beyond] = [0, 0];
    for (let axis = 2; axis >= 0; axis--) {
      const index = Math.min(Math.max(Math.round(points[3 * point + axis]), 0), size[axis] - 1);
      at = at * size[axis] + index;
      beyond += Math.max(Math.abs(points[3 * point + axis] - index) - 0.5, 0) ** 2;
    }
    return Math.sqrt(distances[at] ** 2 + beyond);
  };
}

/** Splits the large quads through which a seam may pass. New vertices come last. */
function splitAtSeam(cage: QuadMesh, away: ReturnType<typeof distanceFrom>, seam: number): QuadMesh {
  for (let split = 0; split < MOST_SPLITS; split++) {
    const { positionsMm, corners } = cage;
    const chosen: number[] = [];
    for (let quad = 0; quad < corners.length / 4; quad++) {
      const size = quadSizeMm(cage, quad);
      if (size <= SEAM_PATCH) continue;
      const distances = Array.from(corners.subarray(4 * quad, 4 * quad + 4), (vertex) => away(positionsMm, vertex));
      if (Math.min(...distances) < Math.max(seam + 1, Math.hypot(seam, 0.7 * size)) && Math.max(...distances) > 0)
        chosen.push(quad);
    }
    if (chosen.length === 0) break;
    const finer = refineQuads(corners, positionsMm.length / 3, chosen);
    cage = { corners: finer.corners, positionsMm: finer.carry(positionsMm) };
  }
  return cage;
}

/** A cage lies off its surface by more the larger its quads are, so vertices among split ones are put back on it. */
function projectOnto(depth: Depth, positions: Float64Array, vertex: number): void {
  const [x, y, z] = pointAt(positions, vertex);
  const [here, step] = [depth(x, y, z), 0.1];
  const slopes = [depth(x + step, y, z), depth(x, y + step, z), depth(x, y, z + step)].map(
    (there) => (there - here) / step,
  );
  // A slope far from 1 means that the nearest point has jumped to another sheet.
  if (Math.abs(Math.hypot(...slopes) - 1) > 0.2) return;
  slopes.forEach((slope, axis) => (positions[3 * vertex + axis] -= here * slope));
}

/**
 * Lays new patches where a level set has changed, stitches them to the old ones a few voxels further out, and fits only
 * them and the ring that had to be split. All other patches keep their control points. `oldDepth` is the old surface's,
 * in the level set's indices. Undefined where the two layouts cannot be joined, or the result is not sound.
 */
export function splice(
  old: BezierSurface,
  oldDepth: Depth,
  set: LevelSet,
  changed: Uint8Array,
  chordMm: number,
): SoundSurface | undefined {
  const away = distanceFrom(set, changed);
  const whole = transformCage(invertAffine(set.affine), cageOf(old));
  const net = netOf(set);
  const coloursOf = ({ corners, positionsMm }: QuadMesh) =>
    twoColours(corners, oppositeHalfEdges(corners, positionsMm.length / 3), positionsMm.length / 3);
  const netColours = coloursOf(net);

  for (const seam of SEAMS) {
    const split = splitAtSeam(whole, away, seam);
    const [firstSplit, firstNew] = [whole.positionsMm.length / 3, split.positionsMm.length / 3];
    const positionsMm = new Float64Array(3 * firstNew + net.positionsMm.length);
    positionsMm.set(split.positionsMm);
    positionsMm.set(net.positionsMm, 3 * firstNew);
    const flags = (test: (vertex: number) => boolean) =>
      new Uint8Array(positionsMm.length / 3).map((_, vertex) => +test(vertex));
    widen(
      split.corners,
      flags((vertex) => vertex >= firstSplit),
    ).forEach((isAmongSplit, vertex) => {
      if (isAmongSplit && vertex < firstNew && away(positionsMm, vertex) < seam + 4)
        projectOnto(oldDepth, positionsMm, vertex);
    });

    const kept = quadsAvoiding(
      split.corners,
      flags((vertex) => away(positionsMm, vertex) < seam),
    );
    const laid = quadsAvoiding(
      net.corners.map((vertex) => firstNew + vertex),
      flags((vertex) => away(positionsMm, vertex) >= seam),
    );
    if (kept.length === 0) return undefined;
    const colours = Int8Array.from([...coloursOf(split), ...netColours]);
    const corners = stitch({ positionsMm, corners: kept }, laid, colours, LONGEST_RUNG);
    if (!corners) continue;

    const { origins, ...joined } = compactQuads({ positionsMm, corners });
    const free = widen(
      joined.corners,
      Uint8Array.from(origins, (vertex) => +(vertex >= firstSplit)),
    );
    const merged = mergeCalmQuads(
      joined,
      1,
      LARGEST_PATCH,
      free.map((isFree) => 1 - isFree),
    );
    const pinned = Uint8Array.from(merged.origins, (vertex) => +(vertex >= 0 && !free[vertex]));

    const moving = new GrowingBox();
    pinned.forEach((isPinned, vertex) => isPinned || moving.include(...pointAt(merged.positionsMm, vertex)));
    const { first, last } = widenBox(moving, LARGEST_PATCH);
    const [columns, rows, layers] = set.size;
    const newDepth = depthOf(set, net.mended.levels);
    const field = fieldInVoxels(set, (i, j, k) => {
      if (Math.min(i, j, k, columns - 1 - i, rows - 1 - j, layers - 1 - k) > 2) return newDepth(i, j, k);
      const isFar = Math.min(i - first[0], j - first[1], k - first[2], last[0] - i, last[1] - j, last[2] - k) < 0;
      return isFar ? NaN : oldDepth(i, j, k);
    });
    const cage = { positionsMm: merged.positionsMm, corners: merged.corners, fallbacks: [merged.positionsMm], pinned };
    const sound = soundInWorld(set, splitMisfits(field, fitCage(field, cage, SMALL_PATCH), SMALL_PATCH), chordMm);
    if (sound) return sound;
  }
  return undefined;
}

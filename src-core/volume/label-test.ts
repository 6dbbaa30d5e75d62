import type { Vec3 } from './vec3';
import type { Volume } from './volume';
import { alongEach } from './voxel-box';

/** Lines along each axis are read at this many places along each of the other two. */
const LINES = 24;
/** Blur puts a grey voxel between two plateaus at nearly every boundary; thin labels do so at few. */
const MOST_RAMP_SHARE = 0.15;
/** The same by the height of the steps, since shading adds many that are small. */
const MOST_RISE_SHARE = 0.35;
/** Labels in any order rise or fall twice in a row at a third of their steps, and shading at most. */
const MOST_STAIR_SHARE = 0.5;
/** Noise makes most runs one voxel long, and a speckled mask far from most. */
const MOST_SINGLE_SHARE = 0.6;
/** A scan that was enlarged by repeating its voxels has runs up to this long, and more values than this. */
const SHORT_RUN = 4;
const FEW_VALUES = 8;
const MOST_SHORT_SHARE = 0.85;

/**
 * Whether the voxels round a place are labels and not intensities. Along a line, labels change in single steps between
 * runs of one value. A scan without noise has runs too, but passes from one to the next through values between them.
 * Undefined where nothing changes within `reach` voxels.
 */
export function holdsLabels({ size, slices }: Volume, centre: Vec3, reach = Infinity): boolean | undefined {
  const first = alongEach((axis) => Math.max(Math.round(centre[axis]) - reach, 0));
  const counts = alongEach((axis) => Math.min(Math.round(centre[axis]) + reach, size[axis] - 1) - first[axis] + 1);
  const places = counts.map((count, axis) => [
    ...new Set([
      Math.round(centre[axis]),
      ...Array.from({ length: LINES }, (_, n) => first[axis] + Math.floor(((n + 0.5) * count) / LINES)),
    ]),
  ]);
  const values = new Set<number>();
  let [steps, singles, shorts, ramps, stairs, rise, rampRise] = [0, 0, 0, 0, 0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const voxel = [0, 0, 0];
    for (voxel[u] of places[u]) {
      for (voxel[v] of places[v]) {
        let [before, value, run] = [NaN, NaN, 0];
        for (voxel[axis] = first[axis]; voxel[axis] < first[axis] + counts[axis]; voxel[axis]++, run++) {
          const next = slices[voxel[2]][voxel[0] + size[0] * voxel[1]];
          if (next === value) continue;
          const isBetween = (value - before) * (next - value) > 0;
          if (run > 0) [steps, rise] = [steps + 1, rise + Math.abs(next - value)];
          if (run === 1) singles++;
          if (run > 0 && run <= SHORT_RUN) shorts++;
          if (isBetween) stairs++;
          if (isBetween && run === 1) [ramps, rampRise] = [ramps + 1, rampRise + Math.abs(next - before)];
          if (values.size <= FEW_VALUES) values.add(next);
          [before, value, run] = [value, next, 0];
        }
      }
    }
  }
  if (steps === 0) return undefined;
  if (ramps > MOST_RAMP_SHARE * steps || rampRise > MOST_RISE_SHARE * rise) return false;
  if (singles > MOST_SINGLE_SHARE * steps) return false;
  return values.size <= FEW_VALUES || (shorts <= MOST_SHORT_SHARE * steps && stairs <= MOST_STAIR_SHARE * steps);
}

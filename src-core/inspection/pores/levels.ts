import { InputError } from '../../errors';
import { NormalEquations } from '../../linear/normal-equations';
import { clamp, median } from '../../region/statistics';
import { applyAffine, IDENTITY, invertAffine } from '../../volume/affine';
import { sampleLinear } from '../../volume/sample';
import { add, dot, length, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { containsVoxel, createVolume, valueAt, type Volume } from '../../volume/volume';
import { sampleByArea } from '../distribution';
import type { InspectedPart } from '../part';
import { INTERIOR, type VoxelBox } from './voxel-box';

const PROFILES = 2000;
/** The levels on both sides of the surface are read this many voxels from it, beyond the blur of most scanners. */
const PROFILE_VOXELS = 4;
/** Trilinear sampling adds this variance to a profile's blur. */
const SAMPLING_VARIANCE = 1 / 6;
const BLUR_LIMITS = [0.4, 2] as const;
const CELL_VOXELS = 8;
const LEAST_CELL_VOXELS = 8;

/** What the part's outer surface tells of the scan. Places and lengths are in voxels. */
export interface Calibration {
  /** The level of emptiness, which may slope across the scan. */
  background(voxel: Vec3): number;
  /** The material's usual level above that; negative where it is the darker. */
  readonly contrast: number;
  /** The standard deviation of the scanner's blur. */
  readonly blur: number;
}

/** A linear function fitted by reweighted least squares, so that a fixture or a neighbouring part hardly counts. */
function robustSlope(voxels: readonly Vec3[], values: readonly number[]): (voxel: Vec3) => number {
  const centre = scale(voxels.reduce(add), 1 / voxels.length);
  let [level, slope]: [number, Vec3] = [median(values), [0, 0, 0]];
  const fitted = (voxel: Vec3) => level + dot(slope, subtract(voxel, centre));
  for (let round = 0; round < 5; round++) {
    const misses = values.map((value, at) => Math.abs(value - fitted(voxels[at])));
    const usual = 3 * median(misses);
    if (usual === 0) break;
    const equations = new NormalEquations(4);
    voxels.forEach((voxel, at) =>
      equations.add([...subtract(voxel, centre), 1], [values[at]], 1 / (1 + (misses[at] / usual) ** 4)),
    );
    const solution = equations.solve(1e-6);
    [level, slope] = [solution[3], pointAt(solution, 0)];
  }
  return fitted;
}

export function calibrate(volume: Volume, part: InspectedPart): Calibration {
  const toVoxel = invertAffine(volume.affine);
  const outer = part.areasMm2.map((area, vertex) => (part.isOuter(vertex) && !part.isCut[vertex] ? area : 0));
  const profiles = sampleByArea(outer, PROFILES).flatMap((vertex) => {
    const [pointMm, normal] = [pointAt(part.mesh.positionsMm, vertex), pointAt(part.normals, vertex)];
    const voxel = applyAffine(toVoxel, pointMm);
    const perMm = subtract(applyAffine(toVoxel, add(pointMm, normal)), voxel);
    const [wall, gap] = [-1, 1].map(
      (side) => length(perMm) * part.tree.castRay(pointMm, scale(normal, side), part.voxelMm / 100),
    );
    const at = (height: number) => add(voxel, scale(perMm, height / length(perMm)));
    const [inside, outside] = [at(-Math.min(wall / 2, PROFILE_VOXELS)), at(Math.min(gap / 2, PROFILE_VOXELS))];
    return containsVoxel(volume, outside)
      ? [{ at, inside, outside, room: Math.min(wall, gap, 2 * PROFILE_VOXELS) }]
      : [];
  });
  // Thin walls and narrow gaps never reach their full levels.
  const enough = profiles.map(({ room }) => room).sort((a, b) => b - a)[profiles.length >> 2];
  const clear = profiles.filter(({ room }) => room >= enough);
  const sample = (voxel: Vec3) => sampleLinear(volume, ...voxel);
  const unusable = new InputError(
    'no-contrast',
    'Pores cannot be measured: the scan shows no contrast across the outer surface. Scan the part with some room around it.',
  );
  if (clear.length === 0) throw unusable;
  const background = robustSlope(clear.map(({ outside }) => outside), clear.map(({ outside }) => sample(outside))); // prettier-ignore
  const levelAt = (voxel: Vec3) => sample(voxel) - background(voxel);
  const contrast = median(clear.map(({ inside }) => levelAt(inside)));
  if (!contrast) throw unusable;
  // Under a Gaussian blur, the area between a step and its blurred profile is σ √(2 / π).
  let area = 0;
  for (let height = 0.125; height < PROFILE_VOXELS; height += 0.25) {
    const rise = median(clear.map(({ at }) => levelAt(at(-height)) - levelAt(at(height)))) / contrast;
    area += 0.25 * Math.max(1 - rise, 0);
  }
  const blur = Math.sqrt(Math.max((area ** 2 * Math.PI) / 2 - SAMPLING_VARIANCE, 0));
  return { background, contrast, blur: clamp(blur, ...BLUR_LIMITS) };
}

/**
 * The level that sound material has at each place, which shading and beam hardening make uneven. It is the median of
 * the material in each cell of a coarse grid and then among neighbouring cells, so that pores leave no mark on it.
 */
export function materialLevel(
  box: VoxelBox,
  { background, contrast }: Calibration,
): (i: number, j: number, k: number) => number {
  const { origin, volume, zones } = box;
  const size = pointAt(box.size.map((side) => Math.ceil(side / CELL_VOXELS)), 0); // prettier-ignore
  const cells = Array.from({ length: size[0] * size[1] * size[2] }, (_, at) => at);
  const cellOf = (at: number): Vec3 => [
    at % size[0],
    Math.floor(at / size[0]) % size[1],
    Math.floor(at / (size[0] * size[1])),
  ];
  const middle = (CELL_VOXELS - 1) / 2;
  const usualAt = (at: number) =>
    background(add(add(origin, scale(cellOf(at), CELL_VOXELS)), [middle, middle, middle])) + contrast;
  const values = new Float32Array(CELL_VOXELS ** 3);
  const excesses = Float32Array.from(cells, (at) => {
    const [usual, first] = [usualAt(at), scale(cellOf(at), CELL_VOXELS)];
    const [endX, endY, endZ] = first.map((start, axis) => Math.min(start + CELL_VOXELS, box.size[axis]));
    let count = 0;
    for (let z = first[2]; z < endZ; z++) {
      for (let y = first[1]; y < endY; y++) {
        for (let x = first[0]; x < endX; x++) {
          if (zones[x + box.strides[1] * y + box.strides[2] * z] !== INTERIOR) continue;
          const excess = valueAt(volume, origin[0] + x, origin[1] + y, origin[2] + z) - usual;
          if (Math.abs(excess / contrast) < 0.5) values[count++] = excess;
        }
      }
    }
    return count < LEAST_CELL_VOXELS ? NaN : median(values.subarray(0, count));
  });
  const level = createVolume({ size, affine: IDENTITY }, 'float32');
  for (const at of cells) {
    const [x, y, z] = cellOf(at);
    const around: number[] = [];
    for (let step = 0; step < 27; step++) {
      const near: Vec3 = [x + (step % 3) - 1, y + (Math.floor(step / 3) % 3) - 1, z + Math.floor(step / 9) - 1];
      const excess = containsVoxel(level, near) ? excesses[near[0] + size[0] * (near[1] + size[1] * near[2])] : NaN;
      if (!Number.isNaN(excess)) around.push(excess);
    }
    level.slices[z][x + size[0] * y] = usualAt(at) + (median(around) || 0);
  }
  const [i0, j0, k0] = add(origin, [middle, middle, middle]);
  return (i, j, k) => sampleLinear(level, (i - i0) / CELL_VOXELS, (j - j0) / CELL_VOXELS, (k - k0) / CELL_VOXELS);
}

import { TriangleTree } from '../../mesh/triangle-tree';
import type { Progress } from '../../progress';
import { median, spreadSample } from '../../region/statistics';
import { applyAffine, determinant, invertAffine, spacingOf } from '../../volume/affine';
import { add, distance, dot, normalize, pointAt, scale, subtract, type Vec3 } from '../../volume/vec3';
import { voxelToWorld, type Volume } from '../../volume/volume';
import type { InspectedPart } from '../part';
import type { Defect, Pores } from '../types';
import { findBlobs, type Blob } from './blobs';
import { findDeficits, FULL, SMOOTHING_VOXELS, type Deficits } from './deficit';
import { calibrate, materialLevel, type Calibration } from './levels';
import { INTERIOR, SKIN, VoxelBox } from './voxel-box';

/** At this many sigmas' depth a flat surface leaves a deficit of 3%, and a corner under the least threshold. */
const SKIN_SIGMAS = 1.9;
/** A blob's intensity is summed this far beyond its boundary. */
const SUPPORT_SIGMAS = 2.5;
/** Sound material is read in a box this many voxels beyond that, for blobs small enough to have one level around them. */
const SURROUND_VOXELS = 2;
const MOST_SURROUND_VOXELS = 40 ** 3;
const LEAST_LEVEL_VOXELS = 30;
const LEAST_PLATEAU_VOXELS = 15;
/** A void whose own level is nearer to the material than this share of the contrast is a light inclusion. */
const LEAST_PORE_DEFICIT = 0.6;
const DEPTH_PROBES = 200;

const radiusOf = (volume: number) => Math.cbrt((3 * volume) / (4 * Math.PI));
const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
/** The share of a blurred step that lies beyond `sigmas`, to within 0.01. */
const tail = (sigmas: number) => 1 / (1 + Math.exp(1.5976 * sigmas + 0.0706 * sigmas ** 3));

/** The radius of the empty ball whose middle a Gaussian blur of sigma 1 brings to this deficit: the χ₃ quantile. */
function faintestRadius(deficit: number): number {
  let radius = 0;
  for (let mass = 0; mass < deficit && radius < 5; radius += 0.001) {
    mass += 0.001 * Math.sqrt(2 / Math.PI) * radius ** 2 * Math.exp(-(radius ** 2) / 2);
  }
  return radius;
}

class DefectMeasurer {
  private readonly envelope: TriangleTree;

  constructor(
    part: InspectedPart,
    private readonly box: VoxelBox,
    private readonly calibration: Calibration,
    private readonly level: (i: number, j: number, k: number) => number,
    private readonly deficits: Deficits,
    private readonly owners: Int32Array,
  ) {
    this.envelope = part.isOuterShell.every(Boolean) ? part.tree : new TriangleTree(part.envelope());
  }

  /** How far the scan itself lies below sound material. */
  private lack = (at: number): number => this.level(...this.box.voxelOf(at)) - this.box.valueOf(at);

  /** The mean lack of the sound voxels around a blob, which corrects the coarse level there. */
  private lackAround({ support }: Blob): number {
    const { box, owners } = this;
    const voxels = support.map((at) => box.voxelOf(at));
    const [low, high] = [Math.min, Math.max].map((pick, side) =>
      [0, 1, 2].map(
        (axis) =>
          voxels.reduce((most, voxel) => pick(most, voxel[axis]), voxels[0][axis]) + (2 * side - 1) * SURROUND_VOXELS,
      ),
    );
    if (high.reduce((count, last, axis) => count * (last - low[axis] + 1), 1) > MOST_SURROUND_VOXELS) return 0;
    const lacks: number[] = [];
    for (let k = low[2]; k <= high[2]; k++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let i = low[0], at = box.indexOf([i, j, k]); i <= high[0]; i++, at++) {
          if (box.zones[at] === INTERIOR && !owners[at]) lacks.push(this.lack(at));
        }
      }
    }
    return lacks.length < LEAST_LEVEL_VOXELS ? 0 : mean(lacks);
  }

  /** The share of a voxel that the blur of the outer surface has emptied. */
  private emptiedByEdge(at: number): number {
    const { box, envelope } = this;
    if (box.zones[at] !== SKIN) return 0;
    const voxel = box.voxelOf(at);
    envelope.distanceFrom(voxelToWorld(box.volume, voxel));
    const foot = applyAffine(invertAffine(box.volume.affine), pointAt(envelope.pointMm, 0));
    return tail(distance(voxel, foot) / this.calibration.blur);
  }

  /**
   * The blob's boundary, as the points where it crosses the lines between voxels. Each stands for the area of a voxel's
   * face times the normal's component along that line, and the divergence theorem gives the volume that they enclose.
   */
  private shapeOf({ core, sign, boundary }: Blob, centre: Vec3) {
    const { strides, volume } = this.box;
    const spacing = spacingOf(volume.affine);
    const height = (at: number) => sign * this.deficits.values[at];
    const slope = (at: number) => pointAt(strides.map((step, axis) => (height(at - step) - height(at + step)) / spacing[axis]), 0); // prettier-ignore
    const inCore = new Set(core.length < 2 ** 24 ? core : []);
    const points: Vec3[] = [];
    let [areaMm2, volumeMm3] = [0, 0];
    for (const at of core) {
      for (let face = 0; face < 6; face++) {
        const [axis, side] = [face >> 1, face & 1 ? 1 : -1];
        const next = at + side * strides[axis];
        if (height(next) >= boundary && (inCore.size === 0 || inCore.has(next))) continue;
        const share = height(next) < boundary ? (height(at) - boundary) / (height(at) - height(next)) : 0.5;
        const voxel = this.box.voxelOf(at);
        const point = pointAt(voxel.with(axis, voxel[axis] + side * share), 0);
        const normal = normalize(add(scale(slope(at), 1 - share), scale(slope(next), share)));
        const patchMm2 = (Math.abs(normal[axis]) * Math.abs(determinant(volume.affine))) / spacing[axis];
        const spoke = pointAt(subtract(point, centre).map((offset, c) => offset * spacing[c]), 0); // prettier-ignore
        points.push(point);
        areaMm2 += patchMm2;
        volumeMm3 += (patchMm2 * dot(spoke, normal)) / 3;
      }
    }
    return { points, areaMm2, volumeMm3: Math.max(volumeMm3, 0) };
  }

  /** The lack that a voxel wholly within the blob has. Only a blob much wider than the blur shows that itself. */
  private fullLack(blob: Blob, bias: number, empty: number): number {
    const { box, calibration, deficits } = this;
    const peak = (blob.sign * blob.peak * calibration.contrast) / FULL;
    const isHigh = (at: number) => blob.sign * deficits.values[at] > 0.95 * blob.peak - 3 * deficits.noise;
    // The ridge of a thin crack is level along its length, so a plateau must be level along all three axes.
    const flat = blob.core.filter(
      (at) => isHigh(at) && box.strides.every((step) => isHigh(at - step) && isHigh(at + step)),
    );
    const isResolved = flat.length >= LEAST_PLATEAU_VOXELS && blob.peak > 10 * deficits.noise;
    const own = isResolved ? median(spreadSample(flat, 5000).map(this.lack)) - bias : NaN;
    if (blob.sign < 0) return own || Math.sign(peak) * Math.max(Math.abs(peak), Math.abs(calibration.contrast));
    return Math.abs(own / empty - 1) > 0.1 ? own : empty;
  }

  /** Blur moves intensity but keeps its sum, so the volume is the summed lack over that of a whole voxel. */
  measure(blob: Blob): { defect: Defect; isPore: boolean } {
    const { box, envelope } = this;
    const weights = blob.core.map((at) => blob.sign * this.deficits.values[at] - blob.boundary + 1);
    const moment = blob.core.reduce<Vec3>((sum, at, n) => add(sum, scale(box.voxelOf(at), weights[n])), [0, 0, 0]);
    const centre = scale(moment, 1 / (mean(weights) * weights.length));
    const bias = this.lackAround(blob);
    const empty = this.level(...centre) - bias - this.calibration.background(centre);
    const full = this.fullLack(blob, bias, empty);
    const voxels =
      blob.support.reduce((sum, at) => sum + this.lack(at) - bias - empty * this.emptiedByEdge(at), 0) / full;
    const volumeMm3 = voxels * Math.abs(determinant(box.volume.affine));

    const shape = this.shapeOf(blob, centre);
    const nearestMm = spreadSample(shape.points, DEPTH_PROBES + shape.points.length / 10).reduce(
      (least, point) => envelope.distanceFrom(voxelToWorld(box.volume, point), least),
      Infinity,
    );
    const defect = {
      centreMm: voxelToWorld(box.volume, centre),
      volumeMm3,
      diameterMm: 2 * radiusOf(volumeMm3),
      sphericity: Math.min((4 * Math.PI * radiusOf(shape.volumeMm3) ** 2) / shape.areaMm2, 1),
      // Blur makes a small blob look larger than it is.
      surfaceDistanceMm: Math.max(nearestMm + radiusOf(shape.volumeMm3) - radiusOf(volumeMm3), 0),
    };
    return { defect, isPore: full / empty >= LEAST_PORE_DEFICIT };
  }
}

/** Finds and measures what the part's outer surface encloses besides its material, from the scan's intensities. */
export function findPores(volume: Volume, part: InspectedPart, progress?: Progress): Pores {
  progress?.('Reading the material', 0);
  const calibration = calibrate(volume, part);
  const sigma = Math.hypot(calibration.blur, SMOOTHING_VOXELS);
  // Distances are between voxel centres, which lie half a voxel from a boundary on average.
  const [skin, support] = [SKIN_SIGMAS * sigma + 0.5, SUPPORT_SIGMAS * calibration.blur + 0.6];
  const box = new VoxelBox(volume, part, Math.ceil(Math.max(skin, support)) + SURROUND_VOXELS, skin);
  const level = materialLevel(box, calibration);
  const deficits = findDeficits(box, level, calibration, progress);
  const { blobs, owners } = findBlobs(box, deficits, support);
  const measurer = new DefectMeasurer(part, box, calibration, level, deficits, owners);
  const found = blobs
    .map((blob, at) => {
      if (at % 16 === 0) progress?.('Measuring pores', at / blobs.length);
      return measurer.measure(blob);
    })
    // A blob whose boundary encloses nothing is open to the outside, and so belongs to the surface.
    .filter(({ defect }) => defect.volumeMm3 > 0 && defect.sphericity > 0)
    .sort((a, b) => b.defect.volumeMm3 - a.defect.volumeMm3);
  const [list, inclusions] = [true, false].map((wanted) =>
    found.filter(({ isPore }) => isPore === wanted).map(({ defect }) => defect),
  );
  const poreVolumeMm3 = list.reduce((sum, { volumeMm3 }) => sum + volumeMm3, 0);
  const partVolumeMm3 = part.envelopeVolumeMm3;
  const detectionLimitMm = 2 * sigma * faintestRadius(deficits.threshold / FULL) * part.voxelMm;
  return { porosity: poreVolumeMm3 / partVolumeMm3, poreVolumeMm3, partVolumeMm3, detectionLimitMm, list, inclusions };
}

import {
  allocate,
  allocateBytes,
  Block,
  copyOf,
  Doubles,
  Ints,
  results,
  Vectors,
  zeros,
} from '../../kernels/assembly/arrays';
import { gatherNet, putPoint, weightsAt, xyAt, zAt } from './nets';

/** Points and normals of one patch after another on a square grid of n parameters. Sample (i, j) is number n i + j. */
@unmanaged
export class PatchSampler {
  points: Doubles;
  /** Su x Sv, whose length is the area element. */
  areaNormals: Doubles;
  private order: i32;
  private values: Vectors;
  private slopes: Vectors;
  private net: Vectors;
  private curve: Vectors;
  private rises: Vectors;

  static create(parameters: Doubles): PatchSampler {
    const sampler = changetype<PatchSampler>(allocateBytes(offsetof<PatchSampler>()));
    const order = (sampler.order = parameters.length);
    sampler.points = allocate<f64>(3 * order * order);
    sampler.areaNormals = allocate<f64>(3 * order * order);
    sampler.values = allocate<v128>(4 * order);
    sampler.slopes = allocate<v128>(4 * order);
    sampler.net = allocate<v128>(32);
    sampler.curve = allocate<v128>(8);
    sampler.rises = allocate<v128>(8);
    for (let at = 0; at < order; at++) {
      weightsAt(sampler.values, at).setValues(parameters[at]);
      weightsAt(sampler.slopes, at).setSlopes(parameters[at]);
    }
    return sampler;
  }

  /** On evenly spaced parameters from 0 to 1. */
  static regular(order: i32): PatchSampler {
    const parameters = allocate<f64>(order);
    for (let at = 0; at < order; at++) parameters[at] = f64(at) / (order - 1);
    return PatchSampler.create(parameters);
  }

  sample(surfacePoints: Doubles, patches: Ints, patch: i32): void {
    const curve = this.curve;
    const rises = this.rises;
    const normals = this.areaNormals;
    const order = this.order;
    gatherNet(surfacePoints, patches, patch, this.net);
    for (let i = 0, sample = 0; i < order; i++) {
      weightsAt(this.values, i).blendNet(this.net, curve);
      weightsAt(this.slopes, i).blendNet(this.net, rises);
      // The spare lane beside each z takes its rise, so that one blend gives both.
      for (let j = 4; j < 8; j++) curve[j] = v128.shuffle<f64>(curve[j], rises[j], 0, 2);
      for (let j = 0; j < order; j++, sample++) {
        const value = weightsAt(this.values, j);
        const slope = weightsAt(this.slopes, j);
        const zs = value.blend(curve, 4, 1);
        const u = value.blend(rises, 0, 1);
        const v = slope.blend(curve, 0, 1);
        const uz = f64x2.extract_lane(zs, 1);
        const vz = f64x2.extract_lane(slope.blend(curve, 4, 1), 0);
        putPoint(this.points, sample, value.blend(curve, 0, 1), zs);
        normals[3 * sample] = f64x2.extract_lane(u, 1) * vz - uz * f64x2.extract_lane(v, 1);
        normals[3 * sample + 1] = uz * f64x2.extract_lane(v, 0) - f64x2.extract_lane(u, 0) * vz;
        normals[3 * sample + 2] =
          f64x2.extract_lane(u, 0) * f64x2.extract_lane(v, 1) - f64x2.extract_lane(u, 1) * f64x2.extract_lane(v, 0);
      }
    }
  }
}

/** Gives the points and the unit normals. See `sampleSurface` in ../samples.ts. */
export function sampleSurface(surfacePoints: Doubles, patches: Ints): Block<usize> {
  const points = zeros<f64>(surfacePoints.length);
  const normals = zeros<f64>(surfacePoints.length);
  const sampler = PatchSampler.regular(4);
  for (let patch = 0; patch < patches.length / 16; patch++) {
    sampler.sample(surfacePoints, patches, patch);
    for (let slot = 0; slot < 16; slot++) {
      const sample = patches[16 * patch + slot];
      putPoint(points, sample, xyAt(sampler.points, slot), zAt(sampler.points, slot));
      for (let c = 0; c < 3; c++) normals[3 * sample + c] += sampler.areaNormals[3 * slot + c];
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const length = sqrt(
      normals[at] * normals[at] + normals[at + 1] * normals[at + 1] + normals[at + 2] * normals[at + 2],
    );
    for (let c = at; length > 0 && c < at + 3; c++) normals[c] /= length;
  }
  return results(points.address, normals.address);
}

/** Adds M D Mᵀ to each net, where D has the motions of its samples and M is a 4 x 4 matrix. */
export function deformSurface(points: Doubles, patches: Ints, motions: Doubles, matrix: Doubles): Doubles {
  const moved = copyOf(points);
  const rows = allocate<v128>(16);
  const net = allocate<v128>(32);
  const curve = allocate<v128>(8);
  for (let at = 0; at < 16; at++) rows[at] = f64x2.splat(matrix[at]);
  for (let patch = 0; patch < patches.length / 16; patch++) {
    gatherNet(motions, patches, patch, net);
    for (let slot = 0; slot < 16; slot++) {
      if ((slot & 3) == 0) weightsAt(rows, slot >> 2).blendNet(net, curve);
      const point = patches[16 * patch + slot];
      const row = weightsAt(rows, slot & 3);
      putPoint(
        moved,
        point,
        f64x2.add(xyAt(points, point), row.blend(curve, 0, 1)),
        f64x2.add(zAt(points, point), row.blend(curve, 4, 1)),
      );
    }
  }
  return moved;
}

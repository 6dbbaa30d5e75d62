import { createNet, gatherNet, NetSampler } from '../bezier/bicubic';
import { regularNodes } from '../bezier/interpolate';
import { nextHalfEdge } from '../mesh/half-edges';
import type { QuadMesh } from '../mesh/types';
import { CagePatches } from '../surface/cage';
import { INNER_SLOTS, SIDE_SLOTS } from '../surface/layout';
import type { SurfaceSamples } from '../surface/samples';
import { normalizeAll } from '../volume/vec3';
import { squaredDistance } from './adapt/calm-field';
import type { ShapeSpace } from './optimize';

/** The share of the way to its neighbours' mean that a vertex slides in one iteration. */
const RELAXATION = 0.5;
/** The share of its height above its neighbours that a vertex with no force on it loses in one iteration. */
const FREE_FLATTENING = 0.15;
/**
 * The share of its ripple, the height that its neighbours' curvature does not explain, that a vertex loses in one
 * iteration. It grows with the stiffness, and with the boundary's noise over the patch's size.
 * Balls and tubes have no ripple, and do not shrink.
 */
const LEAST_DAMPING = 0.01;
const DAMPING_PER_NOISE = 2.5;
const MOST_DAMPING = 0.25;
/** Above 1, since a cage's surface follows only part of a lone vertex's motion. Beyond 2 the fit would diverge. */
const OVERSHOOT = 1.3;
/** The weights in a vertex's motion of the samples a third of a patch from its corner: along a side, and inside. */
const SIDE_WEIGHT = 0.6;
const INNER_WEIGHT = SIDE_WEIGHT ** 2;

const sampler = new NetSampler(regularNodes(3));
const net = createNet();

/** The side of a square with the same diagonals. */
export function quadSizeMm({ positionsMm: p, corners }: QuadMesh, quad: number): number {
  const at = 4 * quad;
  return (
    Math.sqrt(
      squaredDistance(p, corners[at], p, corners[at + 2]) + squaredDistance(p, corners[at + 1], p, corners[at + 3]),
    ) / 2
  );
}

/**
 * The surfaces of one cage's layout, whose patches meet without kinks. A shape is the cage's vertices. Samples are the
 * patches' corners, which come first, and the other twelve nodes of each patch larger than `smallMm`: on a smaller one
 * they would only read the same voxels again. A vertex follows the weighted mean of the motions around its corner, where
 * NaN stands for no force. Samples are overwritten by the next call.
 */
export class CageSpace implements ShapeSpace<Float64Array> {
  readonly largeQuads: Uint32Array;
  /** The sample at slot s of large quad number n is samplesOfLarge[16n + s]. */
  readonly samplesOfLarge: Uint32Array;
  /** The size of the largest patch that holds each sample. */
  readonly patchSizesMm: Float64Array;
  /** How far each force has moved each vertex, over all iterations. */
  readonly forces: Record<'boundary' | 'stiffness' | 'slide', Float32Array>;
  /** The mean distance along the normals that the last iteration moved the vertices. */
  lastMotionMm = 0;
  private readonly corners: Uint32Array;
  private readonly pinned: Uint8Array;
  private readonly cagePatches: CagePatches;
  private readonly controlPoints: Float64Array;
  private readonly samples: SurfaceSamples;
  private readonly valences: Uint8Array;
  /** For each vertex: the weighted sum of motions, then the sum of weights. */
  private readonly sums: Float64Array;
  /** For each vertex, summed over its neighbours: the ways to them, the ways' squared lengths, and their bends. */
  private readonly ways: Float64Array;
  private readonly squares: Float64Array;
  private readonly bendsAround: Float64Array;
  /** The ways along the normal over their squared lengths: half the mean curvature. */
  private readonly bends: Float64Array;

  constructor(
    cage: QuadMesh & { readonly pinned?: Uint8Array },
    smallMm: number,
    private readonly noiseMm: number,
    private readonly stiffness: number,
  ) {
    const { corners } = cage;
    const vertexCount = cage.positionsMm.length / 3;
    this.corners = corners;
    this.pinned = cage.pinned ?? new Uint8Array();
    const zeros = () => new Float32Array(3 * vertexCount);
    this.forces = { boundary: zeros(), stiffness: zeros(), slide: zeros() };
    this.cagePatches = new CagePatches(corners, vertexCount);
    const { patches, pointCount } = this.cagePatches;
    const sizes = new Float64Array(corners.length / 4).map((_, quad) => quadSizeMm(cage, quad));
    this.largeQuads = new Uint32Array(sizes.length).map((_, quad) => quad).filter((quad) => sizes[quad] > smallMm);
    const sampleOfPoint = new Uint32Array(pointCount);
    let sampleCount = vertexCount;
    this.samplesOfLarge = new Uint32Array(16 * this.largeQuads.length).map((_, at) => {
      const point = patches[16 * this.largeQuads[at >> 4] + (at & 15)];
      return point < vertexCount ? point : (sampleOfPoint[point] ||= sampleCount++);
    });
    this.patchSizesMm = new Float64Array(sampleCount).fill(smallMm);
    this.samplesOfLarge.forEach((sample, at) => {
      this.patchSizesMm[sample] = Math.max(this.patchSizesMm[sample], sizes[this.largeQuads[at >> 4]]);
    });
    this.controlPoints = new Float64Array(3 * pointCount);
    this.samples = { pointsMm: new Float64Array(3 * sampleCount), normals: new Float64Array(3 * sampleCount) };
    this.valences = new Uint8Array(vertexCount);
    for (const vertex of corners) this.valences[vertex]++;
    this.sums = new Float64Array(4 * vertexCount);
    this.ways = new Float64Array(3 * vertexCount);
    [this.squares, this.bends, this.bendsAround] = [0, 1, 2].map(() => new Float64Array(vertexCount));
  }

  sample(positions: Float64Array): SurfaceSamples {
    const { corners, largeQuads, samplesOfLarge } = this;
    const { pointsMm, normals } = this.samples;
    const { pointsMm: p, patches } = this.cagePatches.surfaceOf(positions, this.controlPoints);
    pointsMm.set(p.subarray(0, positions.length));
    normals.fill(0);
    for (let corner = 0; corner < corners.length; corner++) {
      const at = 3 * corners[corner];
      const leaving = 3 * patches[4 * (corner & ~3) + SIDE_SLOTS[4 * (corner & 3) + 1]];
      const arriving = 3 * patches[4 * (corner & ~3) + SIDE_SLOTS[4 * ((corner + 3) & 3) + 2]];
      const [ux, uy, uz] = [p[leaving] - p[at], p[leaving + 1] - p[at + 1], p[leaving + 2] - p[at + 2]];
      const [vx, vy, vz] = [p[arriving] - p[at], p[arriving + 1] - p[at + 1], p[arriving + 2] - p[at + 2]];
      normals[at] += uy * vz - uz * vy;
      normals[at + 1] += uz * vx - ux * vz;
      normals[at + 2] += ux * vy - uy * vx;
    }
    for (let large = 0; large < largeQuads.length; large++) {
      gatherNet(p, patches, largeQuads[large], net);
      sampler.sample(net);
      for (let slot = 1; slot < 15; slot++) {
        const at = 3 * samplesOfLarge[16 * large + slot];
        if (at < positions.length) continue;
        for (let c = 0; c < 3; c++) {
          pointsMm[at + c] = sampler.points[3 * slot + c];
          normals[at + c] += sampler.areaNormals[3 * slot + c];
        }
      }
    }
    normalizeAll(normals);
    return this.samples;
  }

  lift(positions: Float64Array, motions: Float64Array, { normals }: SurfaceSamples): Float64Array {
    const { corners, largeQuads, samplesOfLarge, valences, sums, ways, bends, bendsAround } = this;
    sums.fill(0);
    for (let vertex = 0; vertex < valences.length; vertex++) this.gather(vertex, motions, vertex, 1);
    for (let corner = 0; corner < 4 * largeQuads.length; corner++) {
      const side = corner & 3;
      const vertex = corners[4 * largeQuads[corner >> 2] + side];
      this.gather(vertex, motions, samplesOfLarge[4 * (corner - side) + SIDE_SLOTS[4 * side + 1]], SIDE_WEIGHT);
      this.gather(vertex, motions, samplesOfLarge[4 * (corner - side) + INNER_SLOTS[side]], INNER_WEIGHT);
    }
    this.measureBends(positions, normals);
    const moved = positions.slice();
    const { forces } = this;
    let motionMm = 0;
    for (let vertex = 0, at = 0; vertex < valences.length; vertex++, at += 3) {
      if (vertex < this.pinned.length && this.pinned[vertex]) continue;
      const weight = sums[4 * vertex + 3];
      const valence = valences[vertex];
      const squaredMm2 = this.squares[vertex] / valence;
      const bulge = bends[vertex] * squaredMm2;
      const ripple = bulge - (bendsAround[vertex] / valence) * squaredMm2;
      const damping = Math.min(
        this.stiffness * (LEAST_DAMPING + (DAMPING_PER_NOISE * this.noiseMm) / Math.sqrt(squaredMm2)),
        MOST_DAMPING,
      );
      const lift = weight > 0 ? damping * ripple : FREE_FLATTENING * bulge + MOST_DAMPING * ripple;
      let rise = lift;
      for (let c = 0; c < 3; c++) {
        const slide = RELAXATION * (ways[at + c] / valence - bulge * normals[at + c]);
        const pull = weight > 0 ? (OVERSHOOT * sums[4 * vertex + c]) / weight : 0;
        moved[at + c] += slide + lift * normals[at + c] + pull;
        forces.slide[at + c] += slide;
        forces.stiffness[at + c] += lift * normals[at + c];
        forces.boundary[at + c] += pull;
        rise += pull * normals[at + c];
      }
      motionMm += Math.abs(rise);
    }
    this.lastMotionMm = motionMm / valences.length;
    return moved;
  }

  private measureBends(positions: Float64Array, normals: Float64Array): void {
    const { corners, ways, squares, bends, bendsAround } = this;
    for (const sums of [ways, squares, bendsAround]) sums.fill(0);
    for (let corner = 0; corner < corners.length; corner++) {
      const from = corners[corner];
      const to = corners[nextHalfEdge(corner)];
      for (let c = 0; c < 3; c++) {
        const way = positions[3 * to + c] - positions[3 * from + c];
        ways[3 * from + c] += way;
        squares[from] += way * way;
      }
    }
    for (let vertex = 0, at = 0; vertex < bends.length; vertex++, at += 3) {
      bends[vertex] =
        (ways[at] * normals[at] + ways[at + 1] * normals[at + 1] + ways[at + 2] * normals[at + 2]) / squares[vertex];
    }
    for (let corner = 0; corner < corners.length; corner++) {
      const from = corners[corner];
      const to = corners[nextHalfEdge(corner)];
      // A much smaller neighbour bends sharply on its own scale, which must not throw this vertex far.
      bendsAround[from] += bends[to] * Math.min(1, (2 * squares[to]) / squares[from]);
    }
  }

  private gather(vertex: number, motions: Float64Array, sample: number, weight: number): void {
    if (Number.isNaN(motions[3 * sample])) return;
    for (let c = 0; c < 3; c++) this.sums[4 * vertex + c] += weight * motions[3 * sample + c];
    this.sums[4 * vertex + 3] += weight;
  }
}

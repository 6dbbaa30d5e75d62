import { createNet, evaluateNet, gatherNet } from '../bezier/bicubic';
import { cageToSurface } from '../surface/cage';
import { CORNER_SLOTS, INNER_SLOTS } from '../surface/layout';
import { deformSurface, sampleSurface } from '../surface/samples';
import type { BezierSurface } from '../surface/types';
import { distance, normalize, normalizeAll, pointAt, subtract } from '../volume/vec3';
import { alongNormals, forcesOfInflation, inflateSamples, type Inflation } from './balloon-force';
import type { BalloonField } from './field';
import { mapForces } from './forces';
import { nodeAhead, type PatchKey, type SweptRecord } from './swept-record';
import type { Forces } from './types';

/** A patch's middle follows its four inner samples by (9/8)²: cubic interpolation weighs each 9/16 along each axis. */
const MIDDLE_PER_INNER = 81 / 64;
/** A slide ends this share of a cell beyond its node, so that rounding cannot leave it short. */
const SLIDE_MARGIN = 1e-6;

/** The middle of each of the first `count` patches, flat. */
function middlesOf({ pointsMm, patches }: BezierSurface, count: number): Float64Array {
  const [middles, net] = [new Float64Array(3 * count), createNet()];
  for (let patch = 0; patch < count; patch++) {
    gatherNet(pointsMm, patches, patch, net);
    evaluateNet(net, 0.5, 0.5, middles, 3 * patch);
  }
  return middles;
}

/**
 * One deformation of the moving patches, as in Algorithm 10, and the space that each of them passes through. Vectors
 * are flat, one for each patch.
 */
export class Sweeps {
  /** How far each patch's middle went. */
  readonly depths: Float64Array;
  /** Where the middle was, and the unit vector along which it went. */
  private readonly starts: Float64Array;
  private readonly headings: Float64Array;
  /** What the slide adds to the motion of the middle. */
  private readonly slides: Float64Array;
  /** The moving patches, followed by the ring around them. */
  private readonly surface: BezierSurface;
  private readonly inflation: Inflation;
  private readonly cellMm: number;

  constructor(
    field: BalloonField,
    private readonly record: SweptRecord,
    private readonly moving: readonly PatchKey[],
    strideMm: number,
  ) {
    const count = moving.length;
    const surface = (this.surface = cageToSurface(record.cageAround(moving)));
    const samples = sampleSurface(surface, count);
    this.cellMm = record.lattice.cellMm;
    this.starts = middlesOf(surface, count);
    const headings = (this.headings = new Float64Array(3 * count));
    for (let patch = 0; patch < count; patch++) {
      for (const slot of INNER_SLOTS) {
        for (let c = 0; c < 3; c++)
          headings[3 * patch + c] += samples.normals[3 * surface.patches[16 * patch + slot] + c];
      }
    }
    normalizeAll(headings);

    this.inflation = inflateSamples(field, samples, this.bulges(), strideMm);
    const ends = middlesOf(deformSurface(surface, alongNormals(samples.normals, this.inflation.travels), count), count);
    this.depths = new Float64Array(count);
    for (let at = 0; at < ends.length; at++) this.depths[(at / 3) | 0] += (ends[at] - this.starts[at]) * headings[at];
    this.slides = new Float64Array(3 * count);
    for (let patch = 0; patch < count; patch++) this.slideIfHeld(patch, ends);
  }

  /** How far a node lies ahead of a moved patch, or to the side of its path; negative where it was passed over. */
  ahead(patch: number, node: number): number {
    const { starts, headings } = this;
    const { lattice } = this.record;
    const dx = lattice.x(node) - starts[3 * patch];
    const dy = lattice.y(node) - starts[3 * patch + 1];
    const dz = lattice.z(node) - starts[3 * patch + 2];
    const along = dx * headings[3 * patch] + dy * headings[3 * patch + 1] + dz * headings[3 * patch + 2];
    return Math.max(along, Math.sqrt(dx * dx + dy * dy + dz * dz) - this.cellMm / 2) - this.depths[patch];
  }

  /** The forces on the samples of the record's whole surface. Ask before the record changes. */
  forces(): Forces {
    const { moving, surface } = this;
    const slide = new Float64Array(surface.pointsMm.length);
    moving.forEach((_, patch) => {
      const motion = pointAt(this.slides, patch).map((part) => part / MIDDLE_PER_INNER);
      for (const slot of INNER_SLOTS) slide.set(motion, 3 * surface.patches[16 * patch + slot]);
    });
    const cage = this.record.cage();
    const whole = cageToSurface(cage);
    const quadOf = new Map(cage.keys.map((key, quad) => [key, quad]));
    return mapForces({ ...forcesOfInflation(this.inflation), slide }, (local) => {
      const spread = new Float64Array(whole.pointsMm.length);
      moving.forEach((key, patch) => {
        const base = 16 * quadOf.get(key)!;
        for (let slot = 0; slot < 16; slot++)
          spread.set(pointAt(local, surface.patches[16 * patch + slot]), 3 * whole.patches[base + slot]);
      });
      return spread;
    });
  }

  /** A patch bulges by the height of its middle above its corners. Its inner samples bear that. */
  private bulges(): Float64Array {
    const { starts, headings } = this;
    const { pointsMm, patches } = this.surface;
    const bulges = new Float64Array(pointsMm.length / 3);
    for (let patch = 0; patch < this.moving.length; patch++) {
      let height = 0;
      for (const slot of CORNER_SLOTS) {
        const corner = 3 * patches[16 * patch + slot];
        for (let c = 0; c < 3; c++) height += (starts[3 * patch + c] - pointsMm[corner + c]) * headings[3 * patch + c];
      }
      for (const slot of INNER_SLOTS) bulges[patches[16 * patch + slot]] = height / 4;
    }
    return bulges;
  }

  /**
   * A patch that meets the boundary at a slant, as in the bend of a thin branch, slides along it to the open node
   * before it. So every step gains ground, and the inflation must end.
   */
  private slideIfHeld(patch: number, ends: Float64Array): void {
    const node = nodeAhead(this.record.lattice, this.moving[patch]);
    if (this.ahead(patch, node) <= 0) return;
    const [start, goal] = [pointAt(this.starts, patch), this.record.lattice.position(node)];
    this.slides.set(subtract(goal, pointAt(ends, patch)), 3 * patch);
    this.headings.set(normalize(subtract(goal, start)), 3 * patch);
    this.depths[patch] = distance(goal, start) + SLIDE_MARGIN * this.cellMm;
  }
}

import type { Address } from '../kernels/kernel-memory';
import type { Scratch } from '../kernels/scratch';
import { cageToSurface } from '../surface/cage';
import { INNER_SLOTS } from '../surface/layout';
import { add, distance, normalize, pointAt, scale, subtract } from '../volume/vec3';
import { forcesOfInflation } from './balloon-force';
import type { BalloonField } from './field';
import { mapForces } from './forces';
import { nodeAhead, type PatchKey, type SweptRecord } from './swept-record';
import type { Forces } from './types';

/** A patch's middle follows its four inner samples by (9/8)²: cubic interpolation weighs each 9/16 along each axis. */
const MIDDLE_PER_INNER = 81 / 64;
/** A slide ends this share of a cell beyond its node, so that rounding cannot leave it short. */
const SLIDE_MARGIN = 1e-6;
/** A patch's path is three vectors: where its middle was, the unit vector along which it went, and its motion. */
const [START, HEADING, MOTION] = [0, 1, 2];

/** One deformation of the moving patches, as in Algorithm 10, and the space that each of them passes through. */
export class Sweeps {
  /** How far each patch's middle went. */
  readonly depths: Float64Array;
  private readonly paths: Float64Array;
  /** The patches that slid, whose heading then points at the node ahead. */
  private readonly sliding: number[] = [];

  constructor(
    private readonly field: BalloonField,
    private readonly record: SweptRecord,
    private readonly moving: readonly PatchKey[],
    private readonly strideMm: number,
  ) {
    const paths = (this.paths = this.inflate(false, (scratch, [all]) => scratch.take(Float64Array, all)));
    this.depths = new Float64Array(moving.length);
    for (let patch = 0, at = 0; patch < moving.length; patch++, at += 9) {
      this.depths[patch] =
        paths[at + 3] * paths[at + 6] + paths[at + 4] * paths[at + 7] + paths[at + 5] * paths[at + 8];
      if (this.ahead(patch, nodeAhead(record.lattice, moving[patch])) > 0) this.slide(patch);
    }
  }

  /** How far a node lies ahead of a moved patch, or to the side of its path; negative where it was passed over. */
  ahead(patch: number, node: number): number {
    const { paths } = this;
    const { lattice } = this.record;
    const at = 9 * patch;
    const dx = lattice.x(node) - paths[at];
    const dy = lattice.y(node) - paths[at + 1];
    const dz = lattice.z(node) - paths[at + 2];
    const along = dx * paths[at + 3] + dy * paths[at + 4] + dz * paths[at + 5];
    return Math.max(along, Math.sqrt(dx * dx + dy * dy + dz * dz) - lattice.cellMm / 2) - this.depths[patch];
  }

  /** The forces on the samples of the record's whole surface. Ask before the record changes. */
  forces(): Forces {
    const { moving, record, strideMm } = this;
    const { samples, inflation } = this.inflate(true, (scratch, [, slots, ...ofSamples]) => {
      const [normals, travels, bendings] = ofSamples.slice(0, 3).map((block) => scratch.take(Float64Array, block));
      return { samples: scratch.take(Uint32Array, slots), inflation: { strideMm, normals, travels, bendings } };
    });
    const slide = new Float64Array(inflation.normals.length);
    for (const patch of this.sliding) {
      const end = add(this.pathOf(patch, START), this.pathOf(patch, MOTION));
      const way = subtract(record.lattice.position(nodeAhead(record.lattice, moving[patch])), end);
      for (const slot of INNER_SLOTS) slide.set(scale(way, 1 / MIDDLE_PER_INNER), 3 * samples[16 * patch + slot]);
    }
    const cage = record.cage();
    const whole = cageToSurface(cage);
    const quadOf = new Map(cage.keys.map((key, quad) => [key, quad]));
    return mapForces({ ...forcesOfInflation(inflation), slide }, (local) => {
      const spread = new Float64Array(whole.pointsMm.length);
      moving.forEach((key, patch) => {
        const base = 16 * quadOf.get(key)!;
        for (let slot = 0; slot < 16; slot++)
          spread.set(pointAt(local, samples[16 * patch + slot]), 3 * whole.patches[base + slot]);
      });
      return spread;
    });
  }

  /** Reads what `sweepPatches` in assembly/sweeps.ts gives. */
  private inflate<Result>(withSamples: boolean, read: (scratch: Scratch, blocks: Address[]) => Result): Result {
    const { positionsMm, corners } = this.record.cageAround(this.moving);
    return this.field.withKernels((kernels, scratch) => {
      const cage = [scratch.place(positionsMm), scratch.place(corners)];
      return read(
        scratch,
        scratch.results(kernels.sweepPatches(...cage, this.moving.length, this.strideMm, +withSamples)),
      );
    });
  }

  private pathOf(patch: number, part: number) {
    return pointAt(this.paths, 3 * patch + part);
  }

  /**
   * A patch that meets the boundary at a slant, as in the bend of a thin branch, slides along it to the open node
   * before it. So every step gains ground, and the inflation must end.
   */
  private slide(patch: number): void {
    const { lattice } = this.record;
    const [start, goal] = [this.pathOf(patch, START), lattice.position(nodeAhead(lattice, this.moving[patch]))];
    this.paths.set(normalize(subtract(goal, start)), 3 * (3 * patch + HEADING));
    this.depths[patch] = distance(goal, start) + SLIDE_MARGIN * lattice.cellMm;
    this.sliding.push(patch);
  }
}

import { createNet, evaluateNet, gatherNet } from '../bezier/bicubic';
import { cageToSurface } from '../surface/cage';
import { INNER_SLOTS } from '../surface/layout';
import { deformSurface, sampleSurface } from '../surface/samples';
import { normalizeAll } from '../volume/vec3';
import { alongNormals, pressureTravels } from './balloon-force';
import type { BalloonField } from './field';
import type { PatchKey, SweptRecord } from './swept-record';

/** The space that each moving patch passed through in one step. Vectors are flat, one for each patch. */
export class Sweeps {
  /** Where the patch's middle was, and its normal there. */
  readonly starts: Float64Array;
  readonly normals: Float64Array;
  /** How far the middle went along that normal. */
  readonly depths: Float64Array;

  constructor(
    count: number,
    private readonly cellMm: number,
  ) {
    this.starts = new Float64Array(3 * count);
    this.normals = new Float64Array(3 * count);
    this.depths = new Float64Array(count);
  }

  /** How far a point lies ahead of a moved patch, or to the side of its path; negative where it was passed over. */
  ahead(patch: number, x: number, y: number, z: number): number {
    const { starts, normals } = this;
    const dx = x - starts[3 * patch];
    const dy = y - starts[3 * patch + 1];
    const dz = z - starts[3 * patch + 2];
    const along = dx * normals[3 * patch] + dy * normals[3 * patch + 1] + dz * normals[3 * patch + 2];
    return Math.max(along, Math.sqrt(dx * dx + dy * dy + dz * dz) - this.cellMm / 2) - this.depths[patch];
  }
}

/** Deforms the patches that move, exactly as in Algorithm 10. */
export function sweepPatches(
  field: BalloonField,
  record: SweptRecord,
  moving: readonly PatchKey[],
  strideMm: number,
): Sweeps {
  const count = moving.length;
  const surface = cageToSurface(record.cageAround(moving));
  const samples = sampleSurface(surface, count);
  const motions = alongNormals(samples.normals, pressureTravels(field, samples, strideMm));
  const moved = deformSurface(surface, motions, count);

  const sweeps = new Sweeps(count, record.lattice.cellMm);
  const { starts, normals, depths } = sweeps;
  const ends = new Float64Array(3 * count);
  const net = createNet();
  for (let patch = 0; patch < count; patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    evaluateNet(net, 0.5, 0.5, starts, 3 * patch);
    gatherNet(moved.pointsMm, moved.patches, patch, net);
    evaluateNet(net, 0.5, 0.5, ends, 3 * patch);
    for (const slot of INNER_SLOTS) {
      for (let c = 0; c < 3; c++) normals[3 * patch + c] += samples.normals[3 * surface.patches[16 * patch + slot] + c];
    }
  }
  normalizeAll(normals);
  for (let at = 0; at < ends.length; at++) depths[(at / 3) | 0] += (ends[at] - starts[at]) * normals[at];
  return sweeps;
}

import { forEachEnclosedRun } from '../mesh/rasterize';
import { sampleSurface } from '../surface/samples';
import { tessellatePatches } from '../surface/tessellate';
import { patchCount, type BezierSurface } from '../surface/types';
import { applyAffine, invertAffine } from '../volume/affine';
import { add, dot, length, pointAt, scale, type Vec3 } from '../volume/vec3';
import { containsVoxel } from '../volume/volume';
import type { BalloonField } from './field';
import { FORCE_KINDS, SAMPLE_STATES, type Forces, type SampleState, type StepForces } from './types';

/** A sample whose boundary takes back more than this share of the pressure is held by it. */
const HELD_SHARE = 0.5;

export function mapForces<From, To>(forces: Forces<From>, map: (vectors: From) => To): Forces<To> {
  return Object.fromEntries(Object.entries(forces).map(([kind, vectors]) => [kind, map(vectors)]));
}

export function totalOf(forces: Forces<ArrayLike<number>>, size = Object.values(forces)[0].length): Float64Array {
  const total = new Float64Array(size);
  for (const kind of FORCE_KINDS) {
    const vectors = forces[kind];
    if (vectors) for (let at = 0; at < size; at++) total[at] += vectors[at];
  }
  return total;
}

/** How far the sum of some forces moves each point. */
export function motionLengths(forces: Forces<ArrayLike<number>>): Float32Array {
  const all = Object.values(forces);
  const lengths = new Float32Array(all[0].length / 3);
  for (let at = 0; at < 3 * lengths.length; at += 3) {
    let x = 0, y = 0, z = 0; // prettier-ignore
    for (let kind = 0; kind < all.length; kind++) {
      x += all[kind][at];
      y += all[kind][at + 1];
      z += all[kind][at + 2];
    }
    lengths[at / 3] = Math.sqrt(x * x + y * y + z * z);
  }
  return lengths;
}

/** The mean length of the motions that are not zero. */
export function meanMotionMm(forces: Forces<ArrayLike<number>>): number {
  const lengths = motionLengths(forces);
  let sum = 0;
  let count = 0;
  for (let at = 0; at < lengths.length; at++) {
    sum += lengths[at];
    if (lengths[at] > 0) count++;
  }
  return count && sum / count;
}

/** Carries forces on the vertices of a control mesh to the samples. `surfaceOf` must be linear in those vertices. */
export function forcesOnSamples(
  forces: Forces<ArrayLike<number>>,
  surfaceOf: (vertices: Float64Array) => BezierSurface,
): Forces {
  return mapForces(forces, (vectors) => sampleSurface(surfaceOf(Float64Array.from(vectors))).pointsMm);
}

function enclosureTest(field: BalloonField, surface: BezierSurface): (point: Vec3) => boolean {
  const { grid } = field;
  const toVoxel = invertAffine(grid.affine);
  const runsOfRow = new Map<number, [number, number][]>();
  const mesh = tessellatePatches(surface, new Uint8Array(2 * patchCount(surface)).fill(1));
  forEachEnclosedRun(mesh, grid, (first, last, j, k) => {
    const row = j + grid.size[1] * k;
    runsOfRow.set(row, [...(runsOfRow.get(row) ?? []), [first, last]]);
  });
  return (point) => {
    const voxel = applyAffine(toVoxel, point);
    const [i, j, k] = voxel.map(Math.round);
    const runs = containsVoxel(grid, voxel) ? runsOfRow.get(j + grid.size[1] * k) : undefined;
    return runs?.some(([first, last]) => i >= first && i <= last) ?? false;
  };
}

/** Sets the forces of a step, given in the field's frame, beside its samples in the world, and says what holds each. */
export function describeForces(
  field: BalloonField,
  surface: BezierSurface,
  forces: Forces,
  strideMm: number,
): StepForces {
  const { pointsMm, normals } = sampleSurface(surface);
  const motions = totalOf(forces, pointsMm.length);
  const samples = new Float32Array(pointsMm.length / 3);
  const reachMm = Math.max(strideMm, 2 * field.voxelMm);
  const boundaryDistancesMm = samples.map((_, sample) => field.boundaryOffset(pointsMm, normals, 3 * sample, reachMm));
  const { pressure, boundary } = forces;
  const isEnclosed = pressure && enclosureTest(field, surface);
  const stateOf = (sample: number): SampleState => {
    const [point, normal] = [pointAt(pointsMm, sample), pointAt(normals, sample)];
    if (!isEnclosed || !boundary || length(pointAt(pressure, sample)) === 0) {
      return field.limitAt(add(point, scale(normal, boundaryDistancesMm[sample] || 0)));
    }
    const end = add(point, pointAt(motions, sample));
    if (dot(pointAt(boundary, sample), normal) < -HELD_SHARE * strideMm) return field.limitAt(end);
    return length(pointAt(motions, sample)) > field.voxelMm && isEnclosed(end) ? 'contact' : 'moving';
  };
  return {
    samplesMm: field.pointsToWorld(pointsMm),
    normals: field.vectorsToWorld(normals),
    forces: mapForces(forces, (vectors) => field.vectorsToWorld(vectors)),
    motionsMm: field.vectorsToWorld(motions),
    speeds: samples.map((_, sample) => length(pointAt(motions, sample)) / strideMm),
    boundaryDistancesMm,
    states: Uint8Array.from(samples, (_, sample) => SAMPLE_STATES.indexOf(stateOf(sample))),
  };
}

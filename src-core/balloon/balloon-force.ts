import type { SurfaceSamples } from '../surface/samples';
import type { BalloonField } from './field';
import type { Forces } from './types';

/** How far each sample goes along its normal in one step of inflation, and how much of that is due to stiffness. */
export interface Inflation {
  readonly strideMm: number;
  readonly normals: Float64Array;
  readonly travels: Float64Array;
  readonly bendings: Float64Array;
}

/** Pushes each sample a stride along its normal, as far as stiffness and the boundary let it. See assembly/inflation.ts. */
export function inflateSamples(
  field: BalloonField,
  { pointsMm, normals }: SurfaceSamples,
  bulgesMm: Float64Array,
  strideMm: number,
): Inflation {
  return field.withKernels((kernels, scratch) => {
    const blocks = [pointsMm, normals, bulgesMm].map((values) => scratch.place(values));
    const [travels, bendings] = scratch.results(kernels.inflateSamples(...blocks, strideMm));
    return {
      strideMm,
      normals,
      travels: scratch.take(Float64Array, travels),
      bendings: scratch.take(Float64Array, bendings),
    };
  });
}

/** The three forces whose sum is the inflation's travel. */
export function forcesOfInflation({ strideMm, normals, travels, bendings }: Inflation): Forces {
  const held = travels.map((travel, sample) => travel - (strideMm + bendings[sample]));
  return {
    pressure: normals.map((part) => part * strideMm),
    boundary: alongNormals(normals, held),
    stiffness: alongNormals(normals, bendings),
  };
}

/** The motions that go these distances along the normals, added to any others. */
export function alongNormals(normals: Float64Array, distances: Float64Array, others?: Float64Array): Float64Array {
  const motions = others?.slice() ?? new Float64Array(normals.length);
  for (let at = 0; at < motions.length; at++) motions[at] += normals[at] * distances[(at / 3) | 0];
  return motions;
}

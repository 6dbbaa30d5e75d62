import { withKernels } from '../kernels/scratch';
import { pointAt, type Vec3 } from '../volume/vec3';
import { SURFACE_KERNELS } from './kernels';
import { patchCount, type BezierSurface } from './types';

export interface SurfaceMeasures {
  readonly volumeMm3: number;
  readonly areaMm2: number;
  readonly centroidMm: Vec3;
}

/** Six-point Gauss-Legendre on [-1, 1], positive half. It is exact to degree 11, which the centroid's integrand has. */
const GAUSS = [
  [0.2386191860831969, 0.467913934572691],
  [0.6612093864662645, 0.3607615730481386],
  [0.932469514203152, 0.1713244923791704],
];
const NODES = Float64Array.from(GAUSS.flatMap(([x]) => [(1 - x) / 2, (1 + x) / 2]));
const WEIGHTS = Float64Array.from(GAUSS.flatMap(([, weight]) => [weight / 2, weight / 2]));

export interface PatchMeasures {
  /** The signed volume of the cone that each patch makes with the origin. */
  readonly volumesMm3: Float64Array;
  readonly areasMm2: Float64Array;
  readonly total: SurfaceMeasures;
}

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

/**
 * Integrates on the first `count` patches. With N = Su x Sv, the divergence theorem gives the volume ⅓ ∫ x·N and the first
 * moment ¼ ∫ x (x·N), both exactly. The area ∫ |N| is no polynomial, and is good to about 1e-6 on smooth patches.
 * Measuring from a point near the surface avoids cancellation far from the world's origin.
 */
export function measurePatches(
  surface: BezierSurface,
  originMm: Vec3 = pointAt(surface.pointsMm, 0),
  count = patchCount(surface),
): PatchMeasures {
  const [volumesMm3, areasMm2, moment] = withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const [points, patches, nodes, weights] = [surface.pointsMm, surface.patches, NODES, WEIGHTS].map((values) =>
      scratch.place(values),
    );
    const sums = scratch.results(kernels.measurePatches(points, patches, count, nodes, weights, ...originMm));
    return sums.slice(0, 3).map((block) => scratch.take(Float64Array, block));
  });
  const volumeMm3 = sumOf(volumesMm3);
  const [x, y, z] = originMm.map((origin, axis) => origin + moment[axis] / (4 * volumeMm3));
  return { volumesMm3, areasMm2, total: { volumeMm3, areaMm2: sumOf(areasMm2), centroidMm: [x, y, z] } };
}

export const measureSurface = (surface: BezierSurface): SurfaceMeasures => measurePatches(surface).total;

import { createNet, gatherNet, NetSampler } from '../bezier/bicubic';
import type { Vec3 } from '../volume/vec3';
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
const NODES = GAUSS.flatMap(([x]) => [(1 - x) / 2, (1 + x) / 2]);
const LINE_WEIGHTS = GAUSS.flatMap(([, weight]) => [weight / 2, weight / 2]);
const WEIGHTS = Float64Array.from(LINE_WEIGHTS.flatMap((a) => LINE_WEIGHTS.map((b) => a * b)));

/**
 * Integrates on the patches. With N = Su x Sv, the divergence theorem gives the volume ⅓ ∫ x·N and the first moment
 * ¼ ∫ x (x·N), both exactly. The area ∫ |N| is no polynomial, and is good to about 1e-6 on smooth patches.
 */
export function measureSurface(surface: BezierSurface): SurfaceMeasures {
  const sampler = new NetSampler(NODES);
  const { points, areaNormals } = sampler;
  const net = createNet();
  // Measuring from a point of the surface avoids cancellation far from the world's origin.
  const [ox, oy, oz] = surface.pointsMm;
  let flux = 0;
  let areaMm2 = 0;
  const moment = new Float64Array(3);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    sampler.sample(net);
    for (let node = 0, at = 0; node < WEIGHTS.length; node++, at += 3) {
      const x = points[at] - ox;
      const y = points[at + 1] - oy;
      const z = points[at + 2] - oz;
      const outflow = WEIGHTS[node] * (x * areaNormals[at] + y * areaNormals[at + 1] + z * areaNormals[at + 2]);
      flux += outflow;
      moment[0] += x * outflow;
      moment[1] += y * outflow;
      moment[2] += z * outflow;
      areaMm2 += WEIGHTS[node] * Math.sqrt(areaNormals[at] ** 2 + areaNormals[at + 1] ** 2 + areaNormals[at + 2] ** 2);
    }
  }
  const perMoment = 3 / (4 * flux);
  const centroidMm: Vec3 = [ox + moment[0] * perMoment, oy + moment[1] * perMoment, oz + moment[2] * perMoment];
  return { volumeMm3: flux / 3, areaMm2, centroidMm };
}

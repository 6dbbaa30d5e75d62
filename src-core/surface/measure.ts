import { createNet, gatherNet, NetSampler } from '../bezier/bicubic';
import { pointAt, type Vec3 } from '../volume/vec3';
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

const sampler = new NetSampler(NODES);
const net = createNet();

/**
 * Integrates on patches. With N = Su x Sv, the divergence theorem gives the volume ⅓ ∫ x·N and the first moment
 * ¼ ∫ x (x·N), both exactly. The area ∫ |N| is no polynomial, and is good to about 1e-6 on smooth patches.
 */
export class PatchIntegrals {
  private volumeMm3 = 0;
  private areaMm2 = 0;
  private readonly moment = new Float64Array(3);

  /** Measuring from a point near the surface avoids cancellation far from the world's origin. */
  constructor(private readonly originMm: Vec3) {}

  /** Adds a patch, and returns its area and the signed volume of the cone that it makes with the origin. */
  add(surface: BezierSurface, patch: number): { volumeMm3: number; areaMm2: number } {
    const { points, areaNormals } = sampler;
    const { moment } = this;
    const [ox, oy, oz] = this.originMm;
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    sampler.sample(net);
    let flux = 0;
    let areaMm2 = 0;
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
    this.volumeMm3 += flux / 3;
    this.areaMm2 += areaMm2;
    return { volumeMm3: flux / 3, areaMm2 };
  }

  get total(): SurfaceMeasures {
    const { volumeMm3, areaMm2, moment, originMm } = this;
    const [x, y, z] = originMm.map((origin, axis) => origin + moment[axis] / (4 * volumeMm3));
    return { volumeMm3, areaMm2, centroidMm: [x, y, z] };
  }
}

export function measureSurface(surface: BezierSurface): SurfaceMeasures {
  const integrals = new PatchIntegrals(pointAt(surface.pointsMm, 0));
  for (let patch = 0; patch < patchCount(surface); patch++) integrals.add(surface, patch);
  return integrals.total;
}

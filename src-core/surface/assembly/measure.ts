import { allocate, Block, Doubles, Ints, results, zeros } from '../../kernels/assembly/arrays';
import { PatchSampler } from './samples';

/**
 * Integrates the first `count` patches by the product of a rule with these nodes and weights, measuring from a point.
 * With N = Su x Sv, gives each patch's ⅓ ∫ x·N, each patch's ∫ |N|, and the sum of ∫ x (x·N).
 */
export function measurePatches(
  points: Doubles,
  patches: Ints,
  count: i32,
  nodes: Doubles,
  weights: Doubles,
  originX: f64,
  originY: f64,
  originZ: f64,
): Block<usize> {
  const order = nodes.length;
  const sampler = PatchSampler.create(nodes);
  const p = sampler.points;
  const n = sampler.areaNormals;
  const volumes = allocate<f64>(count);
  const areas = allocate<f64>(count);
  const moment = zeros<f64>(3);
  for (let patch = 0; patch < count; patch++) {
    sampler.sample(points, patches, patch);
    let flux = 0.0;
    let area = 0.0;
    let momentX = 0.0;
    let momentY = 0.0;
    let momentZ = 0.0;
    for (let i = 0, at = 0; i < order; i++) {
      for (let j = 0; j < order; j++, at += 3) {
        const x = p[at] - originX;
        const y = p[at + 1] - originY;
        const z = p[at + 2] - originZ;
        const weight = weights[i] * weights[j];
        const outflow = weight * (x * n[at] + y * n[at + 1] + z * n[at + 2]);
        flux += outflow;
        momentX += x * outflow;
        momentY += y * outflow;
        momentZ += z * outflow;
        area += weight * sqrt(n[at] * n[at] + n[at + 1] * n[at + 1] + n[at + 2] * n[at + 2]);
      }
    }
    volumes[patch] = flux / 3;
    areas[patch] = area;
    moment[0] += momentX;
    moment[1] += momentY;
    moment[2] += momentZ;
  }
  return results(volumes.address, areas.address, moment.address);
}

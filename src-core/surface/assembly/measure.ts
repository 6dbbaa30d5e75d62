import { allocate, Block, Doubles, Ints, results, zeros } from '../../kernels/assembly/arrays';
import { gatherNet, weightsAt } from './nets';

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
  const values = allocate<v128>(4 * order);
  const slopes = allocate<v128>(4 * order);
  for (let node = 0; node < order; node++) {
    weightsAt(values, node).setValues(nodes[node]);
    weightsAt(slopes, node).setSlopes(nodes[node]);
  }
  const net = allocate<v128>(32);
  const curve = allocate<v128>(8);
  const rises = allocate<v128>(8);
  const volumes = allocate<f64>(count);
  const areas = allocate<f64>(count);
  const moment = zeros<f64>(3);
  for (let patch = 0; patch < count; patch++) {
    gatherNet(points, patches, patch, net);
    let flux = 0.0;
    let area = 0.0;
    let momentX = 0.0;
    let momentY = 0.0;
    let momentZ = 0.0;
    for (let i = 0; i < order; i++) {
      weightsAt(values, i).blendNet(net, curve);
      weightsAt(slopes, i).blendNet(net, rises);
      // The spare lane beside each z takes its rise, so that one blend gives both.
      for (let j = 4; j < 8; j++) curve[j] = v128.shuffle<f64>(curve[j], rises[j], 0, 2);
      for (let j = 0; j < order; j++) {
        const value = weightsAt(values, j);
        const slope = weightsAt(slopes, j);
        const xy = value.blend(curve, 0, 1);
        const zs = value.blend(curve, 4, 1);
        const alongU = value.blend(rises, 0, 1);
        const alongV = slope.blend(curve, 0, 1);
        const ux = f64x2.extract_lane(alongU, 0);
        const uy = f64x2.extract_lane(alongU, 1);
        const uz = f64x2.extract_lane(zs, 1);
        const vx = f64x2.extract_lane(alongV, 0);
        const vy = f64x2.extract_lane(alongV, 1);
        const vz = f64x2.extract_lane(slope.blend(curve, 4, 1), 0);
        const x = f64x2.extract_lane(xy, 0) - originX;
        const y = f64x2.extract_lane(xy, 1) - originY;
        const z = f64x2.extract_lane(zs, 0) - originZ;
        const nx = uy * vz - uz * vy;
        const ny = uz * vx - ux * vz;
        const nz = ux * vy - uy * vx;
        const weight = weights[i] * weights[j];
        const outflow = weight * (x * nx + y * ny + z * nz);
        flux += outflow;
        momentX += x * outflow;
        momentY += y * outflow;
        momentZ += z * outflow;
        area += weight * sqrt(nx * nx + ny * ny + nz * nz);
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

import { createNet, gatherNet, NetSampler } from '../../bezier/bicubic';
import { length, pointAt } from '../../volume/vec3';
import { patchCount, type BezierSurface } from '../types';
import type { Place } from './first-layout';

/** The distance of a place on the refit from the original: positive outside it. */
export type Deviation = (place: Place) => number;

const NODES = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The mean size of the deviation over the surface's area, by the midpoint rule. */
export function meanDeviation(surface: BezierSurface, deviationAt: Deviation): number {
  const [sampler, net] = [new NetSampler(NODES), createNet()];
  let [sum, total] = [0, 0];
  for (let patch = 0; patch < patchCount(surface); patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    sampler.sample(net);
    for (let node = 0; node < NODES.length ** 2; node++) {
      const area = length(pointAt(sampler.areaNormals, node));
      sum +=
        area *
        Math.abs(deviationAt({ patch, u: NODES[Math.floor(node / NODES.length)], v: NODES[node % NODES.length] }));
      total += area;
    }
  }
  return sum / total;
}

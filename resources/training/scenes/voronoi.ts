import { dot, scale } from '../../../src-core/volume/vec3';
import { Draws } from '../draws';
import { SCENE_SIDE } from './label-canvas';

/** For each voxel, the nearest site, and about how many voxels it lies within that site's rounded cell. */
export interface Voronoi {
  readonly sites: Uint8Array;
  readonly depths: Float32Array;
}

const KEPT = 12;
const made: Voronoi[] = [];

function makeVoronoi(draws: Draws): Voronoi {
  // Distances shrink along one direction, which draws the cells out as muscles are.
  const along = scale(draws.direction(), draws.uniform(0, 0.93));
  const count = Math.round(draws.logUniform(35, 250));
  const centres = Array.from({ length: count }, () => [0, 1, 2].map(() => draws.uniform(-10, SCENE_SIDE + 10)));
  const sites = new Uint8Array(SCENE_SIDE ** 3);
  const depths = new Float32Array(sites.length);
  const [first, second, third] = [0, 1, 2].map(() => new Float32Array(SCENE_SIDE));
  for (let row = 0; row < SCENE_SIDE ** 2; row++) {
    for (const squares of [first, second, third]) squares.fill(Infinity);
    centres.forEach(([x0, y0, z0], site) => {
      const start = [-x0, (row % SCENE_SIDE) - y0, Math.floor(row / SCENE_SIDE) - z0] as const;
      const [across, shrink] = [start[1] * start[1] + start[2] * start[2], dot(start, along)];
      for (let x = 0; x < SCENE_SIDE; x++) {
        const lost = shrink + x * along[0];
        const square = (x - x0) * (x - x0) + across - lost * lost;
        if (square >= third[x]) continue;
        third[x] = Math.max(second[x], square);
        second[x] = Math.max(first[x], Math.min(second[x], square));
        if (square < first[x]) sites[x + SCENE_SIDE * row] = site;
        first[x] = Math.min(first[x], square);
      }
    });
    for (let x = 0; x < SCENE_SIDE; x++) {
      const toWall = (Math.sqrt(second[x]) - Math.sqrt(first[x])) / 2;
      const toNextWall = (Math.sqrt(third[x]) - Math.sqrt(first[x])) / 2;
      depths[x + SCENE_SIDE * row] = toWall - 1.5 * Math.exp(-toNextWall / 1.5);
    }
  }
  return { sites, depths };
}

export function someVoronoi(draws: Draws): Voronoi {
  const number = draws.integer(0, KEPT - 1);
  return (made[number] ??= makeVoronoi(new Draws(number)));
}

import { forEachEnclosedRun } from '../mesh/rasterize';
import type { TriangleMesh } from '../mesh/types';
import { tessellate } from '../surface/tessellate';
import type { BezierSurface } from '../surface/types';
import { distance, normalize, subtract, type Vec3 } from '../volume/vec3';
import { voxelToWorld } from '../volume/volume';
import type { BalloonField } from './field';
import { Front } from './front';
import { Lattice } from './lattice';
import { PagedWords } from './paged-words';

/** The nearest corner of the seed's cell that the seed can see, or failing that the nearest. */
function nodeForSeed(field: BalloonField, lattice: Lattice, seed: Vec3): number {
  const away = (node: number) => distance(seed, lattice.position(node));
  const cell = lattice.cellAt(seed);
  const corners = Array.from(lattice.cornerSteps, (step) => cell + step)
    .filter((node) => lattice.isInterior(node))
    .sort((a, b) => away(a) - away(b));
  const isVisible = (node: number) =>
    field.travel(...seed, ...normalize(subtract(lattice.position(node), seed)), away(node)) === away(node);
  return corners.find(isVisible) ?? corners[0];
}

/**
 * Lays a new layout, with patches about `cellMm` across, over the region that a mesh encloses. Only what the seeds
 * reach within it is kept, so whatever a coarser surface swallowed or bulged through comes to light again.
 */
export function rebuildLayout(field: BalloonField, mesh: TriangleMesh, seeds: readonly Vec3[], cellMm: number): Front {
  const lattice = new Lattice(field.grid, seeds[0], cellMm);
  // A bit for each node.
  const enclosed = new PagedWords(lattice.nodeCount / 32);
  forEachEnclosedRun(mesh, lattice, (first, last, j, k) => {
    const row = lattice.steps[2] * j + lattice.steps[4] * k;
    for (let node = row + first; node <= row + last; node++)
      enclosed.set(node >> 5, enclosed.get(node >> 5) | (1 << node));
  });
  const front = new Front(field, lattice);
  for (const seed of seeds)
    front.flood(nodeForSeed(field, lattice, seed), (node) => (enclosed.get(node >> 5) & (1 << node)) !== 0);
  front.completeLayout();
  return front;
}

/** The middle of the longest row of voxels that a surface encloses, if the region holds any such middle. */
export function pointInBulk(field: BalloonField, surface: BezierSurface): Vec3[] {
  let longest = 0;
  let found: Vec3[] = [];
  forEachEnclosedRun(tessellate(surface, field.voxelMm), field.grid, (first, last, j, k) => {
    if (last - first <= longest) return;
    const middle = voxelToWorld(field.grid, [(first + last) / 2, j, k]);
    if (field.level(...middle) > 0) [longest, found] = [last - first, [middle]];
  });
  return found;
}

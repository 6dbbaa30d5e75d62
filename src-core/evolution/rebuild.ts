import { forEachEnclosedRun } from '../surface/rasterize';
import { tessellate } from '../surface/tessellate';
import type { BezierSurface } from '../surface/types';
import { distance, normalize, subtract, type Vec3 } from '../volume/vec3';
import { Front } from './front';
import { Lattice } from './lattice';
import type { Medium } from './medium';
import { PagedWords } from './paged-words';

/** The nearest corner of the seed's cell that the seed can see, or failing that the nearest. */
function nodeForSeed(medium: Medium, lattice: Lattice, seed: Vec3): number {
  const away = (node: number) => distance(seed, lattice.position(node));
  const cell = lattice.cellAt(seed);
  const corners = Array.from(lattice.cornerSteps, (step) => cell + step)
    .filter((node) => lattice.isInterior(node))
    .sort((a, b) => away(a) - away(b));
  const isVisible = (node: number) =>
    medium.travel(...seed, ...normalize(subtract(lattice.position(node), seed)), away(node)) === away(node);
  return corners.find(isVisible) ?? corners[0];
}

/**
 * Lays a new layout, with patches about `cellMm` across, over the region that a surface encloses. Only what the seeds
 * reach within it is kept, so whatever a coarser surface swallowed or bulged through comes to light again.
 * With `keepBulk`, the thickest part is kept even where the lattice is too coarse to join it to a seed.
 */
export function rebuildLayout(
  medium: Medium,
  surface: BezierSurface,
  seeds: readonly Vec3[],
  cellMm: number,
  keepBulk = false,
): Front {
  const lattice = new Lattice(medium.grid, seeds[0], cellMm);
  const enclosed = new PagedWords(lattice.nodeCount);
  let bulk = { length: 0, node: 0 };
  forEachEnclosedRun(tessellate(surface, cellMm / 6), lattice, (first, last, j, k) => {
    const row = lattice.steps[2] * j + lattice.steps[4] * k;
    for (let i = first; i <= last; i++) enclosed.set(row + i, 1);
    const node = row + ((first + last) >> 1);
    if (last - first >= bulk.length && medium.level(...lattice.position(node)) > 0)
      bulk = { length: last - first, node };
  });
  const front = new Front(medium, lattice);
  const starts = seeds.map((seed) => nodeForSeed(medium, lattice, seed));
  if (keepBulk && bulk.node) starts.push(bulk.node);
  for (const start of starts) front.flood(start, (node) => enclosed.get(node) === 1);
  front.completeLayout();
  return front;
}

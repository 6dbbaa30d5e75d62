import { createNet, gatherNet, NetSampler } from '../../bezier/bicubic';
import type { Deviation } from '../../surface/refit/report';
import { patchCount, type BezierSurface } from '../../surface/types';
import { normalizeAll } from '../../volume/vec3';
import type { DisplayMesh } from '../protocol/evolution';

/** A refit's few patches are large, and stripes show every facet. */
const TRIANGLE_BUDGET = 150_000;
const MOST_DIVISIONS = 32;

function divisionsOf(surface: BezierSurface): number {
  return Math.min(MOST_DIVISIONS, Math.max(1, Math.floor(Math.sqrt(TRIANGLE_BUDGET / (2 * patchCount(surface))))));
}

/** A mesh to judge a surface by. Each patch has vertices and exact normals of its own, so no kink is smoothed over. */
export function inspectionMesh(surface: BezierSurface): DisplayMesh {
  const [count, n] = [patchCount(surface), divisionsOf(surface)];
  const row = n + 1;
  const nodes = row * row;
  const [sampler, net] = [new NetSampler(Array.from({ length: row }, (_, at) => at / n)), createNet()];
  const [positionsMm, normals] = [new Float32Array(3 * nodes * count), new Float32Array(3 * nodes * count)];
  for (let patch = 0; patch < count; patch++) {
    gatherNet(surface.pointsMm, surface.patches, patch, net);
    sampler.sample(net);
    normalizeAll(sampler.areaNormals);
    positionsMm.set(sampler.points, 3 * nodes * patch);
    normals.set(sampler.areaNormals, 3 * nodes * patch);
  }
  const cellCorners = [0, row, row + 1, 0, row + 1, 1];
  const triangles = new Uint32Array(6 * n * n * count).map((_, at) => {
    const cell = Math.floor(at / 6);
    return nodes * Math.floor(cell / (n * n)) + row * (Math.floor(cell / n) % n) + (cell % n) + cellCorners[at % 6];
  });
  return { positionsMm, normals, triangles, divisions: n };
}

/** The deviation at each vertex of that mesh. */
export function vertexDeviations(surface: BezierSurface, deviationAt: Deviation): Float32Array {
  const n = divisionsOf(surface);
  const row = n + 1;
  return new Float32Array(row * row * patchCount(surface)).map((_, vertex) =>
    deviationAt({
      patch: Math.floor(vertex / (row * row)),
      u: (Math.floor(vertex / row) % row) / n,
      v: (vertex % row) / n,
    }),
  );
}

import { KernelModule } from '../../../kernels/kernel-memory';
import { withKernels } from '../../../kernels/scratch';
import type { TriangleMesh } from '../../../mesh/types';
import { KERNELS_BASE64 } from './kernels.generated';

const KERNELS = new KernelModule<'begin' | 'sampleCosts' | 'collapseUpTo' | 'remainingTriangles'>(KERNELS_BASE64);

/** Each round tries this share of the vertices, the cheapest first. */
const ROUND_SHARE = 0.3;

/**
 * A few triangles on the vertices of a closed mesh, of the same topology, that pass within reach of all its vertices.
 * `boldness` scales that reach. `onRound` is told the share of the vertices that are settled.
 */
export function decimate(
  mesh: TriangleMesh,
  toleranceMm: number,
  boldness: number,
  onRound: (share: number) => void,
): Uint32Array {
  return withKernels(KERNELS, (kernels, scratch) => {
    const count = mesh.positionsMm.length / 3;
    kernels.begin(scratch.place(mesh.positionsMm), scratch.place(mesh.triangles), toleranceMm, boldness);
    for (let open = count; open > 0;) {
      onRound(1 - open / count);
      const costs = scratch.during(() => scratch.take(Float32Array, kernels.sampleCosts())).sort();
      open = kernels.collapseUpTo(costs[Math.floor(ROUND_SHARE * costs.length)]);
    }
    return scratch.take(Uint32Array, kernels.remainingTriangles());
  });
}

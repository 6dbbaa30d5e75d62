import { withKernels } from '../kernels/scratch';
import { MESH_KERNELS } from './kernels';
import type { TriangleMesh } from './types';

/** How the shells of a closed mesh without crossings lie inside one another. */
export interface Nesting {
  readonly shellOfVertex: Int32Array;
  /** For each shell, the shells that enclose it. An odd number of them makes it a cavity. */
  readonly enclosing: readonly (readonly number[])[];
  /** Each shell's signed volume: positive where its triangles face away from what it encloses. */
  readonly volumesMm3: Float64Array;
}

/** A shell encloses another if a ray from a point of the other passes through it an odd number of times. */
export function nestShells({ positionsMm, triangles }: TriangleMesh): Nesting {
  return withKernels(MESH_KERNELS, (kernels, scratch) => {
    const [points, corners] = [scratch.place(positionsMm), scratch.place(triangles)];
    const [labels, shells] = scratch.results(kernels.labelShells(corners, 3, positionsMm.length / 3));
    const [probes, volumes] = scratch.results(kernels.surveyShells(points, corners, labels, shells));
    const enclosing = Array.from({ length: shells }, () => new Set<number>());
    if (shells > 1) {
      const probesMm = scratch.take(Float64Array, probes);
      const byHeight = Int32Array.from(enclosing.keys()).sort((a, b) => probesMm[3 * a + 2] - probesMm[3 * b + 2]);
      const hits = scratch.view(
        Int32Array,
        kernels.probeHits(points, corners, labels, probes, scratch.place(byHeight)),
      );
      for (let at = 0; at < hits.length; at += 2) {
        if (!enclosing[hits[at]].delete(hits[at + 1])) enclosing[hits[at]].add(hits[at + 1]);
      }
    }
    return {
      shellOfVertex: scratch.take(Int32Array, labels),
      volumesMm3: scratch.take(Float64Array, volumes),
      enclosing: enclosing.map((set) => [...set]),
    };
  });
}

/** For each shell, whether it faces out of the material: away from a body, or into a cavity. */
export function facesOutward({ enclosing, volumesMm3 }: Nesting): boolean[] {
  return enclosing.map((outside, shell) => (outside.length % 2 ? volumesMm3[shell] < 0 : volumesMm3[shell] > 0));
}

import type { Address, KernelMemory } from '../kernels/kernel-memory';
import { withKernels } from '../kernels/scratch';
import { planDivisions } from './divisions';
import { SURFACE_KERNELS } from './kernels';
import { patchCount, type BezierSurface, type Tessellation } from './types';

/** A copy of what the kernel `meshParts` has given. */
export function takeTessellation(memory: KernelMemory, parts: Address): Tessellation {
  const [positions, triangles, patchOfTriangle, patchOfVertex, uvOfVertex] = memory.results(parts);
  return {
    positionsMm: memory.take(Float64Array, positions),
    triangles: memory.take(Uint32Array, triangles),
    patchOfTriangle: memory.take(Uint32Array, patchOfTriangle),
    patchOfVertex: memory.take(Uint32Array, patchOfVertex),
    uvOfVertex: memory.take(Float32Array, uvOfVertex),
  };
}

export function allPatches(surface: BezierSurface): Uint32Array {
  const numbers = new Uint32Array(patchCount(surface));
  for (let patch = 0; patch < numbers.length; patch++) numbers[patch] = patch;
  return numbers;
}

function triangulate(
  surface: BezierSurface,
  divisions: Uint8Array,
  chosen: Uint32Array,
  inFloat32: boolean,
): Tessellation {
  return withKernels(SURFACE_KERNELS, (kernels, scratch) => {
    const blocks = [surface.pointsMm, surface.patches, divisions, chosen].map((values) => scratch.place(values));
    return takeTessellation(scratch, kernels.meshParts(kernels.tessellate(...blocks, +inFloat32, 1)));
  });
}

/** The triangles of some patches, the same as they are in the whole surface's tessellation under these divisions. */
export function tessellatePatches(
  surface: BezierSurface,
  divisions: Uint8Array,
  chosen?: ArrayLike<number>,
): Tessellation {
  return triangulate(surface, divisions, chosen ? new Uint32Array(chosen) : allPatches(surface), false);
}

/** The triangles of all patches in the 32-bit numbers of an STL file. */
export function roundedMesh(surface: BezierSurface, divisions: Uint8Array): Tessellation {
  return triangulate(surface, divisions, allPatches(surface), true);
}

/** A crack-free mesh whose vertices lie on the surface and whose triangles lie within about `chordMm` of it. */
export function tessellate(surface: BezierSurface, chordMm: number): Tessellation {
  return tessellatePatches(surface, planDivisions(surface, chordMm));
}

import type { Address } from '../kernels/kernel-memory';
import type { QuadMesh } from '../mesh/types';
import type { SurfaceSamples } from '../surface/samples';
import { squaredDistance } from '../volume/vec3';
import type { BalloonField } from './field';
import type { BalloonKernels } from './kernels';
import type { ShapeSpace } from './optimize';

/** The side of a square with the same diagonals. */
export function quadSizeMm({ positionsMm: p, corners }: QuadMesh, quad: number): number {
  const at = 4 * quad;
  return (
    Math.sqrt(
      squaredDistance(p, corners[at], p, corners[at + 2]) + squaredDistance(p, corners[at + 1], p, corners[at + 3]),
    ) / 2
  );
}

/**
 * The surfaces of the layout whose fit the kernels have open; their patches meet without kinks. A shape is the cage's
 * vertices, which are moved in place. See assembly/cage-fit.ts.
 */
export function cageSpace({ sampleCage, liftMotions }: BalloonKernels): ShapeSpace<Address, Address, Address> {
  return { sample: sampleCage, lift: liftMotions };
}

/** The corners of a cage's patches, one for each vertex. */
export function cornerSamples(field: BalloonField, { positionsMm, corners }: QuadMesh): SurfaceSamples {
  return field.withKernels((kernels, scratch) => {
    kernels.openCage(scratch.place(corners), positionsMm.length / 3, scratch.zeros(0));
    const [points, normals] = scratch.results(kernels.cageSamples(scratch.place(positionsMm)));
    return { pointsMm: scratch.take(Float64Array, points), normals: scratch.take(Float64Array, normals) };
  });
}

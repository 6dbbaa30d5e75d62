import { spacingOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { padBox, type Box } from './box';
import { gradientLayout, gradientPlanes } from './gradient';
import { emptyWorkspace } from './workspace';

/** The smallest normal float32. A voxel with no gradient has no direction to be a maximum along. */
export const LEAST_MAGNITUDE = 2 ** -126;

/** The maxima in a plane of a box: voxel origin + (x, y) has the number x + size[0] y. Valid until the next plane. */
export interface PlaneMaxima {
  readonly numbers: Int32Array;
  readonly magnitudes: Float32Array;
}

/**
 * Non-maximum suppression. Each call of the result gives, for the next plane of the box, the voxels whose magnitude is at
 * least `least` and peaks across their edge.
 */
export function maximaPlanes(volume: Volume, box: Box, sigmaMm: number, least: number): () => PlaneMaxima {
  const workspace = emptyWorkspace();
  const padded = padBox(box, 1);
  const { width, height, planeBytes } = gradientLayout(padded);
  const [numbers, magnitudes] = [0, 1].map(() => workspace.allocate(width * height));
  let [below, here, above] = [0, 1, 2].map(() => workspace.allocate(planeBytes));
  const differentiateNext = gradientPlanes(workspace, volume, padded, sigmaMm);
  const constants = [width, height, ...spacingOf(volume.affine), Math.max(least, LEAST_MAGNITUDE)];
  differentiateNext(here);
  differentiateNext(above);
  return () => {
    const free = below;
    below = here;
    here = above;
    above = free;
    differentiateNext(above);
    const count = workspace.kernels.suppress(numbers, magnitudes, planeBytes, below, here, above, ...constants);
    return {
      numbers: workspace.integers.subarray(numbers / 4, numbers / 4 + count),
      magnitudes: workspace.floatsAt(magnitudes, count),
    };
  };
}

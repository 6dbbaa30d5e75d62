import { spacingOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { padBox, type Box } from './box';
import { gradientLayout, gradientPlanes } from './gradient';
import { emptyWorkspace } from './workspace';

/** The smallest normal float32. A voxel with no gradient has no direction to be a maximum along. */
export const LEAST_MAGNITUDE = 2 ** -126;

/** The maxima in plane k of a box: voxel origin + (x, y) has the number x + size[0] y. Valid until the next plane. */
export interface PlaneMaxima {
  readonly k: number;
  readonly numbers: Int32Array;
  readonly magnitudes: Float32Array;
}

/** Non-maximum suppression: the voxels of a box whose magnitude is at least `least` and peaks across their edge. */
export function* findMaxima(volume: Volume, box: Box, sigmaMm: number, least: number): Generator<PlaneMaxima> {
  const workspace = emptyWorkspace();
  const padded = padBox(box, 1);
  const { width, height, planeBytes } = gradientLayout(padded);
  const [numbers, magnitudes] = [0, 1].map(() => workspace.allocate(width * height));
  let [below, here, above] = [0, 1, 2].map(() => workspace.allocate(planeBytes));
  const differentiateNext = gradientPlanes(workspace, volume, padded, sigmaMm);
  const constants = [width, height, ...spacingOf(volume.affine), Math.max(least, LEAST_MAGNITUDE)];
  differentiateNext(here);
  differentiateNext(above);
  for (let k = box.origin[2]; k < box.origin[2] + box.size[2]; k++) {
    [below, here, above] = [here, above, below];
    differentiateNext(above);
    const count = workspace.kernels.suppress(numbers, magnitudes, planeBytes, below, here, above, ...constants);
    yield {
      k,
      numbers: workspace.integers.subarray(numbers / 4, numbers / 4 + count),
      magnitudes: workspace.floatsAt(magnitudes, count),
    };
  }
}

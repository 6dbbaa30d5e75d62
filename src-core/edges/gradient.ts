import { blockBytes } from '../kernels/kernel-memory';
import { spacingOf } from '../volume/affine';
import type { Volume } from '../volume/volume';
import { copyRectangle, padBox, type Box } from './box';
import { smoothedPlanes } from './smooth-box';
import { emptyWorkspace, type PlaneStream, type Workspace } from './workspace';

/** A central difference spans 2 voxels, and each of the two [1 2 1] filters across it sums to 4. */
const SOBEL_GAIN = 32;

/** The layout of a plane of gradients: four arrays, `planeBytes` apart, with a margin of one voxel round the box. */
export function gradientLayout({ size }: Box): { width: number; height: number; planeBytes: number } {
  const width = size[0] + 2;
  const height = size[1] + 2;
  return { width, height, planeBytes: blockBytes(width * height) };
}

/** The Sobel gradient of the smoothed scan, in intensity a millimetre. A target takes 4 `planeBytes`. */
export function gradientPlanes(workspace: Workspace, volume: Volume, box: Box, sigmaMm: number): PlaneStream {
  const { width, height, planeBytes } = gradientLayout(box);
  const [scaleI, scaleJ, scaleK] = spacingOf(volume.affine).map((spacing) => 1 / (SOBEL_GAIN * spacing));
  const scratch = workspace.allocate((2 * planeBytes) / 4);
  let [below, here, above] = [0, 1, 2].map(() => workspace.allocate(width * height));
  const smoothNext = smoothedPlanes(workspace, volume, padBox(box, 1), sigmaMm);
  smoothNext(here);
  smoothNext(above);
  return (target) => {
    const free = below;
    below = here;
    here = above;
    above = free;
    smoothNext(above);
    workspace.kernels.sobel(target, scratch, planeBytes, below, here, above, width, height, scaleI, scaleJ, scaleK);
  };
}

/** The gradient's magnitude in a box, in the order of `smoothBox`. */
export function gradientBox(volume: Volume, box: Box, sigmaMm: number): Float32Array {
  const workspace = emptyWorkspace();
  const { width, planeBytes } = gradientLayout(box);
  const plane = workspace.allocate(planeBytes);
  const differentiateNext = gradientPlanes(workspace, volume, box, sigmaMm);
  const [columns, rows, depth] = box.size;
  const magnitudes = new Float32Array(columns * rows * depth);
  for (let z = 0; z < depth; z++) {
    differentiateNext(plane);
    copyRectangle(
      magnitudes,
      z * rows * columns,
      columns,
      workspace.floats,
      plane / 4 + width + 1,
      width,
      columns,
      rows,
    );
  }
  return magnitudes;
}

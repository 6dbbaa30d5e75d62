import type { Vec3 } from '../../volume/vec3';
import { alongEach, gridWithSteps, voxelCount, type Mask } from '../../volume/voxel-box';
import { signedDistances } from '../level-set/signed-distances';

/**
 * Puts `parts - 1` slices between each two along an axis, by shape-based interpolation (Raya and Udupa 1990): of the
 * slices' signed distances. A part that the next slice lacks ends in a dome, about half way to it.
 */
export function subdivideSlices(mask: Mask, axis: number, parts: number): Mask {
  const grid = gridWithSteps(
    mask,
    alongEach((other) => (other === axis ? 1 / parts : 1)),
  );
  const [u, v] = [0, 1, 2].filter((other) => other !== axis);
  const [width, height] = [mask.size[u], mask.size[v]];
  function forEachPixel(size: Vec3, slice: number, visit: (pixel: number, at: number) => void): void {
    const strides = [1, size[0], size[0] * size[1]];
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) visit(x + width * y, slice * strides[axis] + x * strides[u] + y * strides[v]);
    }
  }
  function depthsOf(slice: number): { depths: Float32Array; deepest: number } {
    const inside = new Uint8Array(width * height);
    forEachPixel(mask.size, slice, (pixel, at) => (inside[pixel] = mask.values[at] ? 1 : 0));
    const depths = signedDistances([width, height, 1], [1, 1, 1], inside);
    return { depths, deepest: depths.reduce((most, depth) => Math.max(most, depth), 0) };
  }

  const values = new Uint8Array(voxelCount(grid));
  let below = depthsOf(0);
  for (let slice = 0; slice + 1 < mask.size[axis]; slice++) {
    const [from, to] = [below, (below = depthsOf(slice + 1))];
    if (from.deepest + to.deepest === 0) continue;
    // An empty slice lies as far outside as a quarter of its neighbour's radius, which gives a dome of half a slice.
    const [floorFrom, floorTo] = [from, to].map((own) => (own.deepest ? -Infinity : -(from.deepest + to.deepest) / 4));
    for (let part = 0; part < parts; part++) {
      const share = part / parts;
      forEachPixel(grid.size, slice * parts + part, (pixel, at) => {
        const [a, b] = [Math.max(from.depths[pixel], floorFrom), Math.max(to.depths[pixel], floorTo)];
        if (a + share * (b - a) > 0) values[at] = 1;
      });
    }
  }
  return { ...grid, values };
}

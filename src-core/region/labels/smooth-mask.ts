import { voxelCount, type Mask } from '../../volume/voxel-box';
import { DEEPEST, toLevel, type LevelSet } from '../level-set/level-set';

/** Layers of voxels on each side of the boundary whose depth is solved for. */
const LAYERS = 3;
/** A mask needs this many empty voxels round it. */
export const MASK_MARGIN = LAYERS + 2;
/** More than this lower the error on generated solids by under 0.002 voxel. */
const ITERATIONS = 60;
/** The largest eigenvalue of the energy: 16 for each axis. */
const LIPSCHITZ = 48;
/** The surface keeps this far from the centre of any voxel, and this far from one in a part or gap too thin to hold it up. */
const LEAST_DEPTH = 0.03;
const THIN_DEPTH = 0.35;

/** The voxels near the boundary in storage order, each with its distance from the nearest one that touches it. */
function narrowBand({ size, values }: Mask): { voxels: Int32Array; distances: Float32Array; layers: Uint8Array } {
  const [row, layer] = [size[0], size[0] * size[1]];
  const steps = [1, -1, row, -row, layer, -layer];
  const layers = new Uint8Array(values.length);
  let front: number[] = [];
  const touch = (at: number) => {
    if (!layers[at]) front.push(at, at);
    layers[at] = 1;
  };
  for (let at = layer; at < values.length - layer; at++) {
    if (!values[at]) continue;
    for (let side = 0; side < 6; side++) {
      if (values[at + steps[side]]) continue;
      touch(at);
      touch(at + steps[side]);
    }
  }
  const squared = (a: number, b: number) =>
    ((a % row) - (b % row)) ** 2 +
    ((((a % layer) / row) | 0) - (((b % layer) / row) | 0)) ** 2 +
    (((a / layer) | 0) - ((b / layer) | 0)) ** 2;
  // Each voxel of a layer takes the nearest of its neighbours' sources, and a byte holds 1 + the squared distance.
  for (let depth = 1; depth < LAYERS; depth++) {
    const next: number[] = [];
    for (let n = 0; n < front.length; n += 2) {
      for (let side = 0; side < 6; side++) {
        const at = front[n] + steps[side];
        if (layers[at] === 1) continue;
        const mark = 1 + squared(at, front[n + 1]);
        if (layers[at] && layers[at] <= mark) continue;
        layers[at] = mark;
        next.push(at, front[n + 1]);
      }
    }
    front = next;
  }
  let count = 0;
  for (let at = 0; at < layers.length; at++) if (layers[at]) count++;
  const voxels = new Int32Array(count);
  for (let at = 0, n = 0; n < count; at++) if (layers[at]) voxels[n++] = at;
  return { voxels, distances: Float32Array.from(voxels, (at) => Math.sqrt(layers[at] - 1)), layers };
}

/** For band voxel n and axis a, the neighbours ahead and behind at 6n + 2a and the next; the band's length for none. */
function bandNeighbours({ size }: Mask, voxels: Int32Array): Int32Array {
  const neighbours = new Int32Array(6 * voxels.length).fill(voxels.length);
  [1, size[0], size[0] * size[1]].forEach((step, axis) => {
    for (let n = 0, ahead = 0; n < voxels.length; n++) {
      while (ahead < voxels.length && voxels[ahead] < voxels[n] + step) ahead++;
      if (voxels[ahead] !== voxels[n] + step) continue;
      neighbours[6 * n + 2 * axis] = ahead;
      neighbours[6 * ahead + 2 * axis + 1] = n;
    }
  });
  return neighbours;
}

/** Whether no voxel round this one, on its side of the boundary, lies below the first layer. */
function isThin({ size, values }: Mask, layers: Uint8Array, at: number): boolean {
  for (let k = -1; k <= 1; k++) {
    for (let j = -1; j <= 1; j++) {
      const row = at + size[0] * (j + size[1] * k);
      for (let near = row - 1; near <= row + 1; near++) {
        if (layers[near] !== 1 && !values[near] === !values[at]) return false;
      }
    }
  }
  return true;
}

/**
 * The smoothest level set that parts a mask's voxel centres from the others (Lempitsky 2010, "Surface extraction from
 * binary volumes with higher-order smoothness"). It minimises Σ f_xx² + f_yy² + f_zz² in a narrow band, subject to
 * ±f ≥ the voxel's distance from those that touch the boundary, by accelerated projected gradients (FISTA). Second
 * derivatives shrink nothing that the bounds hold. Where `isGuess`, a voxel is only a start, and may change sides.
 */
export function smoothMask(mask: Mask, isGuess?: (at: number) => boolean): LevelSet {
  const { voxels, distances, layers } = narrowBand(mask);
  const neighbours = bandNeighbours(mask, voxels);
  const count = voxels.length;
  const signs = Int8Array.from(voxels, (at) => (mask.values[at] ? 1 : -1));
  const bounds = distances.map((distance, n) => (distance || LEAST_DEPTH) - (isGuess?.(voxels[n]) ? 1 : 0));
  for (let n = 0; n < count; n++) {
    if (distances[n] > 0 || !isThin(mask, layers, voxels[n])) continue;
    // Both sides are held, or a sheet would swell. A line or a dot loses more to interpolation, and starts deeper.
    const across = neighbours.subarray(6 * n, 6 * n + 6).filter((other) => signs[other] !== signs[n]);
    for (const other of across) bounds[other] = Math.max(bounds[other], THIN_DEPTH);
    bounds[n] = THIN_DEPTH * Math.max(across.length / 2, 1);
  }
  const depths = distances.map((distance, n) => signs[n] * (distance + 0.5));
  const ahead = depths.slice();
  const bends = new Float32Array(3 * count + 3);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    for (let n = 0, at = 0; n < count; n++) {
      for (let axis = 0; axis < 3; axis++, at++) {
        const a = neighbours[2 * at];
        const b = neighbours[2 * at + 1];
        if (a < count && b < count) bends[at] = ahead[a] + ahead[b] - 2 * ahead[n];
      }
    }
    const momentum = iteration / (iteration + 3);
    for (let n = 0, at = 0; n < count; n++) {
      let slope = 0;
      for (let axis = 0; axis < 3; axis++, at++) {
        slope += bends[3 * neighbours[2 * at] + axis] + bends[3 * neighbours[2 * at + 1] + axis] - 2 * bends[at];
      }
      const depth = signs[n] * Math.max(signs[n] * (ahead[n] - slope / LIPSCHITZ), bounds[n]);
      ahead[n] = depth + momentum * (depth - depths[n]);
      depths[n] = depth;
    }
  }
  const levels = new Int8Array(voxelCount(mask));
  for (let at = 0; at < levels.length; at++) levels[at] = mask.values[at] ? DEEPEST : -DEEPEST;
  for (let n = 0; n < count; n++) levels[voxels[n]] = toLevel(depths[n]);
  return { size: mask.size, affine: mask.affine, levels };
}

import { smoothBox } from '../../../src-core/edges/smooth-box';
import { centredGrid } from '../../../src-core/volume/phantom';
import { createVolume } from '../../../src-core/volume/volume';
import { Draws } from '../draws';

const SIDE = 64;
const APRON = 24;
const SIGMAS = [0, 0.7, 1.2, 2, 3.2, 5, 8];
const TILES_OF_EACH = 2;

/** Smoothed white noise of unit variance, which repeats every 64 voxels. */
function makeTile(sigma: number, draws: Draws): Float32Array {
  const white = Float32Array.from({ length: SIDE ** 3 }, () => draws.normal());
  const side = SIDE + 2 * APRON;
  const padded = createVolume(centredGrid([side, side, side]), 'float32');
  padded.slices.forEach((slice, z) => {
    for (let at = 0; at < slice.length; at++) slice[at] = white[tileIndex(at % side, Math.floor(at / side), z)];
  });
  const tile = smoothBox(padded, [APRON, APRON, APRON], [SIDE, SIDE, SIDE], sigma);
  const mean = tile.reduce((sum, value) => sum + value) / tile.length;
  const deviation = Math.sqrt(tile.reduce((sum, value) => sum + (value - mean) ** 2, 0) / tile.length);
  return tile.map((value) => (value - mean) / deviation);
}

export const tileIndex = (x: number, y: number, z: number): number => (x & 63) | ((y & 63) << 6) | ((z & 63) << 12);

let tiles: Float32Array[] | undefined;

/** A random field: its value at (x, y, z) is tile[tileIndex(x + shift[0], y + shift[1], z + shift[2])]. */
export interface Noise {
  readonly tile: Float32Array;
  readonly shift: readonly [number, number, number];
}

/** Noise whose features are about `sigma` voxels in scale. */
export function noiseOf(sigma: number, draws: Draws): Noise {
  tiles ??= SIGMAS.flatMap((each, at) =>
    Array.from({ length: TILES_OF_EACH }, (_, copy) => makeTile(each, new Draws(1000 * at + copy))),
  );
  const above = SIGMAS.findIndex((each) => each >= sigma);
  const tile = tiles[TILES_OF_EACH * (above < 0 ? SIGMAS.length - 1 : above) + draws.integer(0, TILES_OF_EACH - 1)];
  return { tile, shift: [draws.integer(0, 63), draws.integer(0, 63), draws.integer(0, 63)] };
}

export function noiseAt({ tile, shift }: Noise, x: number, y: number, z: number): number {
  return tile[tileIndex(x + shift[0], y + shift[1], z + shift[2])];
}

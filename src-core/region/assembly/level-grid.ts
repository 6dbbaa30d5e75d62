import { allocate, allocateBytes, Floats, unset } from '../../kernels/assembly/arrays';
import { BRICK_CELLS, BRICK_MARGIN, BRICK_MASK, BrickTable, firstVoxelOf, mixCorners, wholePart } from './bricks';

/** Writes the levels of the cube of `side` voxels from (i, j, k) on. */
declare function fillLevels(target: Floats, i: i32, j: i32, k: i32, side: i32): void;

const SIDE = BRICK_CELLS + 1;
const LAYER = SIDE * SIDE;
const SAMPLES = LAYER * SIDE;
/** A level of 1 as stored, in 16 bits. */
const FULL = 2048;
const BYTES = 2 * SAMPLES;

let table = unset<BrickTable>();
let exact = unset<Floats>();
/** All bricks that lie wholly within the region share this one. */
let interior: usize;
/** The next brick's memory. */
let spare: usize;
let mostLevel: f32;
let endX: f64;
let endY: f64;
let endZ: f64;

export function openLevels(columns: i32, rows: i32, layers: i32, greatest: f32): void {
  mostLevel = greatest;
  table = BrickTable.create(columns, rows, layers);
  exact = allocate<f32>(SAMPLES);
  interior = allocateBytes(BYTES);
  for (let at = 0; at < BYTES; at += 16) v128.store(interior + at, i16x8.splat(i16(FULL)));
  spare = allocateBytes(BYTES);
  endX = columns + BRICK_MARGIN;
  endY = rows + BRICK_MARGIN;
  endZ = layers + BRICK_MARGIN;
}

/** Four levels as stored. Only a positive one stays positive. */
function quantise(at: i32): v128 {
  const levels = f32x4.pmin(v128.load(exact.address + 4 * at), f32x4.splat(mostLevel));
  const steps = f32x4.nearest(f32x4.mul(f32x4.pmax(f32x4.splat(-mostLevel), levels), f32x4.splat(f32(FULL))));
  const isLost = v128.and(f32x4.gt(levels, f32x4.splat(0)), f32x4.eq(steps, f32x4.splat(0)));
  return i32x4.sub(i32x4.trunc_sat_f32x4_s(steps), isLost);
}

function loadBrick(x: i32, y: i32, z: i32): usize {
  fillLevels(exact, firstVoxelOf(x), firstVoxelOf(y), firstVoxelOf(z), SIDE);
  // The last vector runs past the samples, and must not count.
  v128.store(exact.address + 4 * SAMPLES, f32x4.splat(1));
  v128.store(exact.address + 4 * SAMPLES, f32x4.splat(1), 16);
  let least = i16x8.splat(i16(FULL));
  for (let at = 0; at < SAMPLES; at += 8) {
    const steps = i16x8.narrow_i32x4_s(quantise(at), quantise(at + 4));
    v128.store(spare + 2 * at, steps);
    least = i16x8.min_s(least, steps);
  }
  let brick = interior;
  if (v128.any_true(i16x8.lt_s(least, i16x8.splat(i16(FULL))))) {
    brick = spare;
    spare = allocateBytes(BYTES);
  }
  table.addresses[table.indexOf(x, y, z)] = brick;
  return brick;
}

/** The trilinear level at a continuous voxel index. */
export function level(i: f64, j: f64, k: f64): f64 {
  const x = i + BRICK_MARGIN;
  const y = j + BRICK_MARGIN;
  const z = k + BRICK_MARGIN;
  if (!(x >= 0 && y >= 0 && z >= 0 && x < endX && y < endY && z < endZ)) return -1;
  const cellX = wholePart(x);
  const cellY = wholePart(y);
  const cellZ = wholePart(z);
  let brick = table.addresses[table.indexOf(cellX, cellY, cellZ)];
  if (!brick) brick = loadBrick(cellX, cellY, cellZ);
  const at = brick + 2 * ((cellX & BRICK_MASK) + SIDE * (cellY & BRICK_MASK) + LAYER * (cellZ & BRICK_MASK));
  // Each lane takes two levels that are neighbours along x.
  let pairs = v128.load32_lane(at + 2 * SIDE, v128.load32_zero(at), 1);
  pairs = v128.load32_lane(at + 2 * (LAYER + SIDE), v128.load32_lane(at + 2 * LAYER, pairs, 2), 3);
  const lefts = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 16));
  const rights = f32x4.convert_i32x4_s(i32x4.shr_s(pairs, 16));
  return f64(inline.always(mixCorners(lefts, rights, x, y, z))) * (1.0 / FULL);
}

import { allocate, allocateBytes, Floats, unset } from '../../kernels/assembly/arrays';
import { BRICK_CELLS, BRICK_MARGIN, BRICK_MASK, BrickTable, firstVoxelOf, mixCorners, wholePart } from './bricks';

/** Writes the levels of the cube of `side` voxels from (i, j, k) on. */
declare function fillLevels(target: Floats, i: i32, j: i32, k: i32, side: i32): void;

const SIDE = BRICK_CELLS + 1;
const LAYER = SIDE * SIDE;
const SAMPLES = LAYER * SIDE;
/** A level of 1 as stored. A byte places the zero to a hundredth of a voxel or so, finer than the balloon steps. */
const FULL = 127;

let table = unset<BrickTable>();
let exact = unset<Floats>();
/** All bricks that lie wholly within the region share this one. */
let interior: usize;
/** The next brick's memory. */
let spare: usize;
let endX: f64;
let endY: f64;
let endZ: f64;

export function openLevels(columns: i32, rows: i32, layers: i32): void {
  table = BrickTable.create(columns, rows, layers);
  exact = allocate<f32>(SAMPLES);
  interior = allocateBytes(SAMPLES);
  memory.fill(interior, u8(FULL), SAMPLES);
  spare = allocateBytes(SAMPLES);
  endX = columns + BRICK_MARGIN;
  endY = rows + BRICK_MARGIN;
  endZ = layers + BRICK_MARGIN;
}

/** Four levels as stored. Only a positive one stays positive. */
function quantise(at: i32): v128 {
  const levels = v128.load(exact.address + 4 * at);
  const steps = i32x4.trunc_sat_f32x4_s(
    f32x4.floor(f32x4.mul(f32x4.pmin(levels, f32x4.splat(1)), f32x4.splat(f32(FULL)))),
  );
  return i32x4.max_s(i32x4.sub(steps, f32x4.gt(levels, f32x4.splat(0))), i32x4.splat(-FULL));
}

function loadBrick(x: i32, y: i32, z: i32): usize {
  fillLevels(exact, firstVoxelOf(x), firstVoxelOf(y), firstVoxelOf(z), SIDE);
  for (let at = 0; at < SAMPLES; at += 8) {
    const halves = i16x8.narrow_i32x4_s(quantise(at), quantise(at + 4));
    v128.store64_lane(spare + at, i8x16.narrow_i16x8_s(halves, halves), 0);
  }
  let brick = interior;
  if (memory.compare(spare, interior, SAMPLES)) {
    brick = spare;
    spare = allocateBytes(SAMPLES);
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
  const at = brick + (cellX & BRICK_MASK) + SIDE * (cellY & BRICK_MASK) + LAYER * (cellZ & BRICK_MASK);
  // Each lane takes two levels that are neighbours along x.
  let pairs = v128.load16_lane(at + SIDE, v128.load32_zero(at), 2);
  pairs = v128.load16_lane(at + LAYER + SIDE, v128.load16_lane(at + LAYER, pairs, 4), 6);
  const lefts = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 24), 24));
  const rights = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 24));
  return f64(inline.always(mixCorners(lefts, rights, x, y, z))) * (1.0 / FULL);
}

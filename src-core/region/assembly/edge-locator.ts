// The method is set out in ../edge-locator.ts.
import { allocate, Block, Floats, Ints, unset } from '../../kernels/assembly/arrays';
import { add, addScaled, clamp, dot, scale, spareOf, subtract, xOf, yOf, zOf } from '../../kernels/assembly/vectors';
import { BRICK_CELLS, BRICK_MARGIN, BRICK_MASK, BrickTable, firstVoxelOf, mix, wholePart } from './bricks';

/** Writes the smoothed values of the cube of `side` voxels from (i, j, k) on. */
declare function fillValues(target: Floats, i: i32, j: i32, k: i32, side: i32): void;

const SIDE = BRICK_CELLS + 3;
const ROW_BYTES = 4 * SIDE;
const LAYER_BYTES = ROW_BYTES * SIDE;
/** In voxels squared: a scanner's usual blur with the voxel's own width, and then the cubic B-spline's. */
const BUILT_IN_VARIANCE = 1.0 / 3 + 1.0 / 3;
const MOST_ITERATIONS = 4;
/** A step below this share of the blur ends the search; what is then left is a tenth of it or less. */
const SETTLED = 0.05;

let table = unset<BrickTable>();
/** A ring of the bricks in memory. When it is full the oldest is dropped, to be computed again. */
let held = unset<Ints>();
let heldAddresses = unset<Block<usize>>();
let loaded = 0;
export let columns: f64;
export let rows: f64;
export let layers: f64;
export let spacingI: f64;
export let spacingJ: f64;
export let spacingK: f64;
let varianceI: f64;
let varianceJ: f64;
let varianceK: f64;
let stepHeight = 0.0;

export function openValues(
  sizeI: i32,
  sizeJ: i32,
  sizeK: i32,
  mmI: f64,
  mmJ: f64,
  mmK: f64,
  sigmaMm: f64,
  mostBricks: i32,
): void {
  table = BrickTable.create(sizeI, sizeJ, sizeK);
  held = allocate<i32>(mostBricks);
  heldAddresses = allocate<usize>(mostBricks);
  columns = sizeI;
  rows = sizeJ;
  layers = sizeK;
  spacingI = mmI;
  spacingJ = mmJ;
  spacingK = mmK;
  varianceI = BUILT_IN_VARIANCE + (sigmaMm * sigmaMm) / (mmI * mmI);
  varianceJ = BUILT_IN_VARIANCE + (sigmaMm * sigmaMm) / (mmJ * mmJ);
  varianceK = BUILT_IN_VARIANCE + (sigmaMm * sigmaMm) / (mmK * mmK);
}

function loadBrick(x: i32, y: i32, z: i32): usize {
  const place = loaded % held.length;
  if (loaded < held.length) heldAddresses[place] = allocate<f32>(SIDE * SIDE * SIDE).address;
  else table.addresses[held[place]] = 0;
  const brick = heldAddresses[place];
  fillValues(changetype<Floats>(brick), firstVoxelOf(x) - 1, firstVoxelOf(y) - 1, firstVoxelOf(z) - 1, SIDE);
  held[place] = table.indexOf(x, y, z);
  table.addresses[held[place]] = brick;
  loaded++;
  return brick;
}

/** The address of the first of the 4 x 4 x 4 values around a cell. */
function valuesAround(x: i32, y: i32, z: i32): usize {
  let brick = table.addresses[table.indexOf(x, y, z)];
  if (!brick) brick = loadBrick(x, y, z);
  return brick + 4 * (x & BRICK_MASK) + ROW_BYTES * (y & BRICK_MASK) + LAYER_BYTES * (z & BRICK_MASK);
}

function alongRow(at: usize, share: f64): f64 {
  return mix(load<f32>(at), load<f32>(at, 4), share);
}

/** The trilinear value of the smoothed scan. */
export function valueAt(i: f64, j: f64, k: f64): f64 {
  const x = clamp<f64>(i, 0, columns - 1) + BRICK_MARGIN;
  const y = clamp<f64>(j, 0, rows - 1) + BRICK_MARGIN;
  const z = clamp<f64>(k, 0, layers - 1) + BRICK_MARGIN;
  const near = inline.always(valuesAround(wholePart(x), wholePart(y), wholePart(z))) + 4 + ROW_BYTES + LAYER_BYTES;
  const far = near + LAYER_BYTES;
  const u = x - floor(x);
  const v = y - floor(y);
  const front = mix(alongRow(near, u), alongRow(near + ROW_BYTES, u), v);
  return mix(front, mix(alongRow(far, u), alongRow(far + ROW_BYTES, u), v), z - floor(z));
}

// The four taps of the cubic B-spline a share t through a cell, of its slope and of its curvature.

function valueTaps(t: f32): v128 {
  const highest = addScaled(f32x4(3, -6, 3, 0), f32x4(-1, 3, -3, 1), t);
  return scale(addScaled(f32x4(1, 4, 1, 0), addScaled(f32x4(-3, 0, 3, 0), highest, t), t), 1.0 / 6);
}

function slopeTaps(t: f32): v128 {
  return addScaled(f32x4(-0.5, 0, 0.5, 0), addScaled(f32x4(1, -2, 1, 0), f32x4(-0.5, 1.5, -1.5, 0.5), t), t);
}

function bendTaps(t: f32): v128 {
  return addScaled(f32x4(1, -2, 1, 0), f32x4(-1, 3, -3, 1), t);
}

function blend(taps: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return add(addScaled(scale(a, xOf(taps)), b, yOf(taps)), addScaled(scale(c, zOf(taps)), d, spareOf(taps)));
}

function rotated(taps: v128): v128 {
  return v128.shuffle<f32>(taps, taps, 1, 2, 3, 0);
}

/** s² D / I_n at a point, from the derivatives of the tricubic B-spline over the smoothed voxels. w is (u, v, w). */
function distanceLeft(i: f64, j: f64, k: f64, u: f64, v: f64, w: f64, blur: f64): f64 {
  const x = clamp<f64>(i, -1, columns) + BRICK_MARGIN;
  const y = clamp<f64>(j, -1, rows) + BRICK_MARGIN;
  const z = clamp<f64>(k, -1, layers) + BRICK_MARGIN;
  const first = valuesAround(wholePart(x), wholePart(y), wholePart(z));
  const tx = f32(x - floor(x));
  const ty = f32(y - floor(y));
  const tz = f32(z - floor(z));
  const valueY = valueTaps(ty);
  const slopeY = slopeTaps(ty);
  const bendY = bendTaps(ty);
  let valueZ = valueTaps(tz);
  let slopeZ = slopeTaps(tz);
  let bendZ = bendTaps(tz);
  // Derivatives along y and z of the four columns. They are measured from one of the values, or rounding would swamp them.
  const base = v128.load32_splat(first);
  let flat = f32x4.splat(0);
  let dy = flat;
  let dyy = flat;
  let dz = flat;
  let dyz = flat;
  let dzz = flat;
  for (let at = first; at < first + 4 * LAYER_BYTES; at += LAYER_BYTES) {
    const a = subtract(v128.load(at), base);
    const b = subtract(v128.load(at, ROW_BYTES), base);
    const c = subtract(v128.load(at, 2 * ROW_BYTES), base);
    const d = subtract(v128.load(at, 3 * ROW_BYTES), base);
    const value = inline.always(blend(valueY, a, b, c, d));
    const slope = inline.always(blend(slopeY, a, b, c, d));
    flat = addScaled(flat, value, xOf(valueZ));
    dy = addScaled(dy, slope, xOf(valueZ));
    dyy = addScaled(dyy, inline.always(blend(bendY, a, b, c, d)), xOf(valueZ));
    dz = addScaled(dz, value, xOf(slopeZ));
    dyz = addScaled(dyz, slope, xOf(slopeZ));
    dzz = addScaled(dzz, value, xOf(bendZ));
    valueZ = rotated(valueZ);
    slopeZ = rotated(slopeZ);
    bendZ = rotated(bendZ);
  }
  const valueX = valueTaps(tx);
  const slopeX = slopeTaps(tx);
  const xx: f64 = dot(flat, bendTaps(tx));
  const yy: f64 = dot(dyy, valueX);
  const zz: f64 = dot(dzz, valueX);
  const mixed = u * v * dot(dy, slopeX) + u * w * dot(dz, slopeX) + v * w * dot(dyz, valueX);
  const normal = u * u * xx + v * v * yy + w * w * zz + 2 * mixed;
  const trace = varianceI * xx + varianceJ * yy + varianceK * zz;
  const slope = u * dot(flat, slopeX) + v * dot(dy, valueX) + w * dot(dz, valueX);
  stepHeight = abs(slope) * sqrt(2 * Math.PI * blur);
  return slope != 0 ? (blur * normal + trace) / (2 * slope) : 0;
}

/** Millimetres along the unit normal to the edge, clamped to ±windowMm. */
export function edgeOffset(i: f64, j: f64, k: f64, ni: f64, nj: f64, nk: f64, windowMm: f64): f64 {
  const mi = ni * spacingI;
  const mj = nj * spacingJ;
  const mk = nk * spacingK;
  const di = ni / spacingI;
  const dj = nj / spacingJ;
  const dk = nk / spacingK;
  const blur = varianceI * mi * mi + varianceJ * mj * mj + varianceK * mk * mk;
  const u = (varianceI * mi) / blur;
  const v = (varianceJ * mj) / blur;
  const w = (varianceK * mk) / blur;
  let offset = 0.0;
  let lastOffset = 0.0;
  let lastLeft = 0.0;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const left = distanceLeft(i + offset * di, j + offset * dj, k + offset * dk, u, v, w, blur);
    // The secant corrects for an edge that is sharper or softer than assumed.
    const rate = iteration ? clamp<f64>((lastLeft - left) / (offset - lastOffset), 0.2, 4) : 1;
    lastOffset = offset;
    lastLeft = left;
    offset = clamp<f64>(offset + left / rate, -windowMm, windowMm);
    if ((offset - lastOffset) * (offset - lastOffset) < SETTLED * SETTLED * blur) break;
  }
  return offset;
}

/** The height of a sharp step that would be as steep as the edge found last. */
export function lastStepHeight(): f64 {
  return stepHeight;
}

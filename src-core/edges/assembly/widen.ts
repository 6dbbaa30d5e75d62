/** In the order of VOXEL_ARRAYS in volume/volume.ts. */
const enum Stored {
  Uint8,
  Int8,
  Uint16,
  Int16,
  Uint32,
  Int32,
  Float32,
  Float64,
}

/** Four values of a type that float32 holds exactly. */
function loadFour(at: i32, type: Stored): v128 {
  if (type == Stored.Int16) return f32x4.convert_i32x4_s(v128.load16x4_s(at));
  if (type == Stored.Uint16) return f32x4.convert_i32x4_s(v128.load16x4_u(at));
  if (type == Stored.Uint8) return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at)));
  if (type == Stored.Int8) return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(v128.load8x8_s(at)));
  return v128.load(at);
}

function loadWide(at: i32, type: Stored): f64 {
  if (type == Stored.Uint32) return <f64>load<u32>(at);
  if (type == Stored.Int32) return <f64>load<i32>(at);
  return load<f64>(at);
}

/**
 * Turns stored voxels into packed rows of real values, slope * stored + intercept, in float32. The source is a
 * rectangle of `columns` x `rows` voxels whose rows are `rowBytes` apart. The target, of width x height, starts at its
 * voxel (left, top), and repeats the nearest voxel beyond it. Reads and writes up to 16 bytes past the end.
 */
export function widen(
  target: i32,
  source: i32,
  type: Stored,
  voxelBytes: i32,
  rowBytes: i32,
  columns: i32,
  rows: i32,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  slope: f64,
  intercept: f64,
): void {
  const slopes = f32x4.splat(<f32>slope);
  const intercepts = f32x4.splat(<f32>intercept);
  const isWide = type == Stored.Uint32 || type == Stored.Int32 || type == Stored.Float64;
  const leadBytes = 4 * min(max(-left, 0), width - columns);
  for (let y = 0; y < height; y++, target += 4 * width) {
    let from = source + rowBytes * min(max(top + y, 0), rows - 1);
    const start = target + leadBytes;
    const end = start + 4 * columns;
    if (isWide) {
      for (let at = start; at < end; at += 4, from += voxelBytes) {
        store<f32>(at, <f32>(slope * loadWide(from, type) + intercept));
      }
    } else {
      for (let at = start; at < end; at += 16, from += 4 * voxelBytes) {
        v128.store(at, f32x4.add(f32x4.mul(slopes, loadFour(from, type)), intercepts));
      }
    }
    for (let at = target; at < start; at += 4) store<f32>(at, load<f32>(start));
    for (let at = end; at < target + 4 * width; at += 4) store<f32>(at, load<f32>(end - 4));
  }
}

/** The same for `count` whole rows of the source, whose numbers are listed at `rows`. */
export function widenRows(
  target: i32,
  source: i32,
  type: Stored,
  voxelBytes: i32,
  rowBytes: i32,
  columns: i32,
  rows: i32,
  count: i32,
  slope: f64,
  intercept: f64,
): void {
  for (let at = 0; at < count; at++, target += 4 * columns) {
    const row = source + rowBytes * load<i32>(rows + 4 * at);
    widen(target, row, type, voxelBytes, rowBytes, columns, 1, 0, 0, columns, 1, slope, intercept);
  }
}

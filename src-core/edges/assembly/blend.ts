/**
 * Target row r is the sum, over t below `taps`, of weights[r taps + t] times the row at the address
 * sources[r taps + t]. Rows have `length` floats, and those of the target are packed. Reads and writes up to 3 floats
 * past the end.
 */
export function blendRows(target: i32, sources: i32, weights: i32, taps: i32, rows: i32, length: i32): void {
  const rowBytes = 4 * length;
  for (let row = 0; row < rows; row++, target += rowBytes) {
    memory.fill(target, 0, rowBytes);
    for (let tap = 4 * taps * row; tap < 4 * taps * (row + 1); tap += 4) {
      if (load<f32>(weights + tap) == 0) continue;
      const source = load<i32>(sources + tap);
      const weight = v128.load32_splat(weights + tap);
      for (let x = 0; x < rowBytes; x += 16) {
        v128.store(target + x, f32x4.add(v128.load(target + x), f32x4.mul(weight, v128.load(source + x))));
      }
    }
  }
}

/**
 * In each row, value c of the target is the sum, over t below `taps`, of weights[c taps + t] times value
 * columns[c taps + t] of the source. Source rows are `sourceLength` floats apart.
 */
export function blendAlongRows(
  target: i32,
  source: i32,
  columns: i32,
  weights: i32,
  taps: i32,
  rows: i32,
  length: i32,
  sourceLength: i32,
): void {
  for (let row = 0; row < rows; row++, source += 4 * sourceLength) {
    for (let tap = 0; tap < 4 * taps * length; target += 4) {
      let sum: f32 = 0;
      for (const end = tap + 4 * taps; tap < end; tap += 4) {
        sum += load<f32>(weights + tap) * load<f32>(source + 4 * load<i32>(columns + tap));
      }
      store<f32>(target, sum);
    }
  }
}

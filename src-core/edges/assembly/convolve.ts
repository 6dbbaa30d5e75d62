/**
 * One pass of a symmetric filter: target[x] = w[0] s[0][x] + sum over t of w[t] (s[-t][x] + s[t][x]), where s[t] lies
 * offsets[radius + t] bytes after `source`. The offsets choose the axis. Source rows are `sourcePitch` floats apart,
 * and target rows are packed. Every lane adds in the same order, so a value does not depend on its place in a row.
 * Reads and writes up to 3 floats past the end.
 */
export function convolve(
  target: i32,
  source: i32,
  offsets: i32,
  weights: i32,
  radius: i32,
  length: i32,
  rows: i32,
  sourcePitch: i32,
): void {
  const middle = offsets + 4 * radius;
  const rowBytes = 4 * length;
  for (let row = 0; row < rows; row++) {
    let x = 0;
    // Four independent sums hide the latency of the additions.
    for (; x + 64 <= rowBytes; x += 64) {
      const from = source + x;
      const centre = from + load<i32>(middle);
      let weight = v128.load32_splat(weights);
      let a = f32x4.mul(weight, v128.load(centre));
      let b = f32x4.mul(weight, v128.load(centre, 16));
      let c = f32x4.mul(weight, v128.load(centre, 32));
      let d = f32x4.mul(weight, v128.load(centre, 48));
      for (let tap = 4; tap <= 4 * radius; tap += 4) {
        const before = from + load<i32>(middle - tap);
        const after = from + load<i32>(middle + tap);
        weight = v128.load32_splat(weights + tap);
        a = f32x4.add(a, f32x4.mul(weight, f32x4.add(v128.load(before), v128.load(after))));
        b = f32x4.add(b, f32x4.mul(weight, f32x4.add(v128.load(before, 16), v128.load(after, 16))));
        c = f32x4.add(c, f32x4.mul(weight, f32x4.add(v128.load(before, 32), v128.load(after, 32))));
        d = f32x4.add(d, f32x4.mul(weight, f32x4.add(v128.load(before, 48), v128.load(after, 48))));
      }
      v128.store(target + x, a);
      v128.store(target + x, b, 16);
      v128.store(target + x, c, 32);
      v128.store(target + x, d, 48);
    }
    for (; x < rowBytes; x += 16) {
      const from = source + x;
      let sum = f32x4.mul(v128.load32_splat(weights), v128.load(from + load<i32>(middle)));
      for (let tap = 4; tap <= 4 * radius; tap += 4) {
        const pair = f32x4.add(v128.load(from + load<i32>(middle - tap)), v128.load(from + load<i32>(middle + tap)));
        sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(weights + tap), pair));
      }
      v128.store(target + x, sum);
    }
    source += 4 * sourcePitch;
    target += rowBytes;
  }
}

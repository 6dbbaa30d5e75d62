/**
 * Eight channels of a layer of a convolutional network in 16-bit integers, at `count` places, which is a multiple of 4:
 * target[p][c] = max(x, x >> leakShift), where x = skip[p][c] + (bias[c] + sum over t of weights[t][c] input[p][t] >> shift).
 * Place p lies targetPlaces[p] bytes after `target` and `skip`. Its inputs are `runLength` values, an even number, from each
 * of source + sourcePlaces[p] + runs[r]. The weights of two inputs lie side by side, and 8 biases of 32 bits follow them
 * all. A `skip` of 0 adds nothing.
 */
export function networkLayer(
  target: i32,
  targetPlaces: i32,
  skip: i32,
  source: i32,
  sourcePlaces: i32,
  count: i32,
  runs: i32,
  runCount: i32,
  runLength: i32,
  weights: i32,
  shift: i32,
  leakShift: i32,
): void {
  const biases = weights + 16 * runCount * runLength;
  for (let place = 0; place < 4 * count; place += 16) {
    // Eight sums are as many as the registers hold beside their operands.
    let a0 = v128.load(biases);
    let a1 = v128.load(biases, 16);
    let b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1; // prettier-ignore
    for (let at = weights, run = runs; at < biases; run += 4) {
      const start = source + load<i32>(run);
      let a = start + load<i32>(sourcePlaces + place);
      let b = start + load<i32>(sourcePlaces + place, 4);
      let c = start + load<i32>(sourcePlaces + place, 8);
      let d = start + load<i32>(sourcePlaces + place, 12);
      const end = at + 16 * runLength;
      do {
        const low = v128.load(at);
        const high = v128.load(at, 16);
        let pair = v128.load32_splat(a);
        a0 = i32x4.add(a0, i32x4.dot_i16x8_s(pair, low));
        a1 = i32x4.add(a1, i32x4.dot_i16x8_s(pair, high));
        pair = v128.load32_splat(b);
        b0 = i32x4.add(b0, i32x4.dot_i16x8_s(pair, low));
        b1 = i32x4.add(b1, i32x4.dot_i16x8_s(pair, high));
        pair = v128.load32_splat(c);
        c0 = i32x4.add(c0, i32x4.dot_i16x8_s(pair, low));
        c1 = i32x4.add(c1, i32x4.dot_i16x8_s(pair, high));
        pair = v128.load32_splat(d);
        d0 = i32x4.add(d0, i32x4.dot_i16x8_s(pair, low));
        d1 = i32x4.add(d1, i32x4.dot_i16x8_s(pair, high));
        a += 4;
        b += 4;
        c += 4;
        d += 4;
        at += 32;
      } while (at < end);
    }
    finish(target, skip, load<i32>(targetPlaces + place), a0, a1, shift, leakShift);
    finish(target, skip, load<i32>(targetPlaces + place, 4), b0, b1, shift, leakShift);
    finish(target, skip, load<i32>(targetPlaces + place, 8), c0, c1, shift, leakShift);
    finish(target, skip, load<i32>(targetPlaces + place, 12), d0, d1, shift, leakShift);
  }
}

function finish(target: i32, skip: i32, place: i32, low: v128, high: v128, shift: i32, leakShift: i32): void {
  let values = i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
  if (skip) values = i16x8.add_sat_s(values, v128.load(skip + place));
  v128.store(target + place, i16x8.max_s(values, i16x8.shr_s(values, leakShift)));
}

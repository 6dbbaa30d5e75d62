/**
 * Eight channels of a layer of a convolutional network, at `count` places, which is a multiple of 4:
 * target[p][c] = max(x, leak x), where x = bias[c] + skip[p][c] + sum over t of weights[t][c] source[p][t].
 * Place p lies sourcePlaces[p] bytes after `source` and targetPlaces[p] bytes after `target` and `skip`, and its input t
 * a further taps[t] bytes on. The 8 biases follow the weights. A `skip` of 0 adds nothing.
 */
export function networkLayer(
  target: i32,
  targetPlaces: i32,
  skip: i32,
  source: i32,
  sourcePlaces: i32,
  count: i32,
  taps: i32,
  tapCount: i32,
  weights: i32,
  leak: f32,
): void {
  const biases = weights + 32 * tapCount;
  for (let place = 0; place < 4 * count; place += 16) {
    const a = source + load<i32>(sourcePlaces + place);
    const b = source + load<i32>(sourcePlaces + place, 4);
    const c = source + load<i32>(sourcePlaces + place, 8);
    const d = source + load<i32>(sourcePlaces + place, 12);
    // Eight sums are as many as the registers hold beside their operands.
    let a0 = v128.load(biases);
    let a1 = v128.load(biases, 16);
    let b0 = a0, b1 = a1, c0 = a0, c1 = a1, d0 = a0, d1 = a1; // prettier-ignore
    for (let at = weights, tap = taps; at < biases; at += 32, tap += 4) {
      const offset = load<i32>(tap);
      const low = v128.load(at);
      const high = v128.load(at, 16);
      let input = v128.load32_splat(a + offset);
      a0 = f32x4.add(a0, f32x4.mul(input, low));
      a1 = f32x4.add(a1, f32x4.mul(input, high));
      input = v128.load32_splat(b + offset);
      b0 = f32x4.add(b0, f32x4.mul(input, low));
      b1 = f32x4.add(b1, f32x4.mul(input, high));
      input = v128.load32_splat(c + offset);
      c0 = f32x4.add(c0, f32x4.mul(input, low));
      c1 = f32x4.add(c1, f32x4.mul(input, high));
      input = v128.load32_splat(d + offset);
      d0 = f32x4.add(d0, f32x4.mul(input, low));
      d1 = f32x4.add(d1, f32x4.mul(input, high));
    }
    finish(target, skip, load<i32>(targetPlaces + place), a0, a1, leak);
    finish(target, skip, load<i32>(targetPlaces + place, 4), b0, b1, leak);
    finish(target, skip, load<i32>(targetPlaces + place, 8), c0, c1, leak);
    finish(target, skip, load<i32>(targetPlaces + place, 12), d0, d1, leak);
  }
}

function finish(target: i32, skip: i32, place: i32, low: v128, high: v128, leak: f32): void {
  if (skip) {
    low = f32x4.add(low, v128.load(skip + place));
    high = f32x4.add(high, v128.load(skip + place, 16));
  }
  v128.store(target + place, f32x4.pmax(low, f32x4.mul(low, f32x4.splat(leak))));
  v128.store(target + place, f32x4.pmax(high, f32x4.mul(high, f32x4.splat(leak))), 16);
}

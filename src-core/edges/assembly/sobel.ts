/** The unnormalised filter [1 2 1]. */
function blur(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.add(a, c), f32x4.add(b, b));
}

/**
 * The 3D Sobel gradient of the plane `here`, of width x height floats, between the planes `below` and `above`.
 * `target` takes four such planes, `planeBytes` apart: the magnitude, then the components along i, j and k, each times
 * its `scale`. Their outermost rows and columns hold no meaningful value. `scratch` has room for two planes.
 */
export function sobel(
  target: i32,
  scratch: i32,
  planeBytes: i32,
  below: i32,
  here: i32,
  above: i32,
  width: i32,
  height: i32,
  scaleI: f32,
  scaleJ: f32,
  scaleK: f32,
): void {
  const row = 4 * width;
  const sums = scratch;
  const differences = scratch + planeBytes;
  for (let at = 0; at < row * height; at += 16) {
    const low = v128.load(below + at);
    const high = v128.load(above + at);
    v128.store(sums + at, blur(low, v128.load(here + at), high));
    v128.store(differences + at, f32x4.sub(high, low));
  }

  const scalesI = f32x4.splat(scaleI);
  const scalesJ = f32x4.splat(scaleJ);
  const scalesK = f32x4.splat(scaleK);
  // `at` is the first corner of each 3 x 3 neighbourhood.
  for (let at = 0; at < row * (height - 2) - 8; at += 16) {
    let top = sums + at;
    let middle = top + row;
    let bottom = middle + row;
    const topLeft = v128.load(top);
    const topRight = v128.load(top, 8);
    const bottomLeft = v128.load(bottom);
    const bottomRight = v128.load(bottom, 8);
    const alongI = blur(
      f32x4.sub(topRight, topLeft),
      f32x4.sub(v128.load(middle, 8), v128.load(middle)),
      f32x4.sub(bottomRight, bottomLeft),
    );
    const alongJ = blur(
      f32x4.sub(bottomLeft, topLeft),
      f32x4.sub(v128.load(bottom, 4), v128.load(top, 4)),
      f32x4.sub(bottomRight, topRight),
    );
    top = differences + at;
    middle = top + row;
    bottom = middle + row;
    const alongK = blur(
      blur(v128.load(top), v128.load(top, 4), v128.load(top, 8)),
      blur(v128.load(middle), v128.load(middle, 4), v128.load(middle, 8)),
      blur(v128.load(bottom), v128.load(bottom, 4), v128.load(bottom, 8)),
    );
    const i = f32x4.mul(alongI, scalesI);
    const j = f32x4.mul(alongJ, scalesJ);
    const k = f32x4.mul(alongK, scalesK);
    const centre = target + at + row + 4;
    v128.store(centre, f32x4.sqrt(f32x4.add(f32x4.add(f32x4.mul(i, i), f32x4.mul(j, j)), f32x4.mul(k, k))));
    v128.store(centre + planeBytes, i);
    v128.store(centre + 2 * planeBytes, j);
    v128.store(centre + 3 * planeBytes, k);
  }
}

/**
 * The magnitude one step from the voxel at address `at`, by bilinear interpolation on a face of its neighbourhood.
 * The step goes a whole voxel along the byte offset `main`, and the shares `u` and `v` of a voxel along the other two.
 */
function onFace(at: i32, main: i32, first: i32, second: i32, u: f32, v: f32): f32 {
  const corner = at + main;
  const a = load<f32>(corner);
  const c = load<f32>(corner + second);
  const near = a + u * (load<f32>(corner + first) - a);
  const far = c + u * (load<f32>(corner + first + second) - c);
  return near + v * (far - near);
}

/**
 * Non-maximum suppression of the plane `here`, laid out as `sobel` leaves it. It covers the voxels at least 2 from
 * the plane's sides, numbered row by row, whose magnitude is at least `least`, which is above 0. Writes the number and
 * magnitude of each maximum to `numbers` and `magnitudes`, and returns how many there are.
 *
 * A voxel is compared with the two points where its gradient, a direction in millimetres, leaves the 3 x 3 x 3
 * neighbourhood. Of two equal voxels the darker one stays. Across thick slices that step is shorter than one layer of
 * voxels and would leave gaps, so a maximum along the axis with the largest change a voxel is kept too.
 */
export function suppress(
  numbers: i32,
  magnitudes: i32,
  planeBytes: i32,
  below: i32,
  here: i32,
  above: i32,
  width: i32,
  height: i32,
  spacingI: f32,
  spacingJ: f32,
  spacingK: f32,
  least: f32,
): i32 {
  const row = 4 * width;
  const columns = width - 4;
  const leastOfFour = f32x4.splat(least);
  let count = 0;
  for (let y = 0; y < height - 4; y++) {
    const rowStart = here + (y + 2) * row + 8;
    for (let group = 0; group < columns; group += 4) {
      let lanes = i32x4.bitmask(f32x4.ge(v128.load(rowStart + 4 * group), leastOfFour));
      for (; lanes != 0; lanes &= lanes - 1) {
        const x = group + ctz(lanes);
        if (x >= columns) break;
        const at = rowStart + 4 * x;
        const magnitude = load<f32>(at);
        const i = load<f32>(at + planeBytes);
        const j = load<f32>(at + 2 * planeBytes);
        const k = load<f32>(at + 3 * planeBytes);
        // Byte offsets to the neighbours on the brighter side.
        const toI = select<i32>(-4, 4, i < 0);
        const toJ = select<i32>(-row, row, j < 0);
        const toK = select<i32>(below, above, k < 0) - here;
        const fromK = select<i32>(above, below, k < 0) - here;
        const stepI = abs(i) / spacingI;
        const stepJ = abs(j) / spacingJ;
        const stepK = abs(k) / spacingK;

        let ahead: f32;
        let behind: f32;
        let main: i32;
        if (stepI >= stepJ && stepI >= stepK) {
          main = toI;
          ahead = onFace(at, toI, toJ, toK, stepJ / stepI, stepK / stepI);
          behind = onFace(at, -toI, -toJ, fromK, stepJ / stepI, stepK / stepI);
        } else if (stepJ >= stepK) {
          main = toJ;
          ahead = onFace(at, toJ, toI, toK, stepI / stepJ, stepK / stepJ);
          behind = onFace(at, -toJ, -toI, fromK, stepI / stepJ, stepK / stepJ);
        } else {
          main = toK;
          ahead = onFace(at, toK, toI, toJ, stepI / stepK, stepJ / stepK);
          behind = onFace(at, fromK, -toI, -toJ, stepI / stepK, stepJ / stepK);
        }
        let isMaximum = i32(magnitude >= ahead) & i32(magnitude > behind);

        const changeI = abs(i) * spacingI;
        const changeJ = abs(j) * spacingJ;
        const changeK = abs(k) * spacingK;
        const inPlane = select<i32>(toI, toJ, changeI >= changeJ);
        const acrossPlanes = i32(changeK > changeI) & i32(changeK > changeJ);
        const steepest = select<i32>(toK, inPlane, acrossPlanes);
        const opposite = select<i32>(fromK, -inPlane, acrossPlanes);
        isMaximum |=
          i32(steepest != main) &
          i32(magnitude >= load<f32>(at + steepest)) &
          i32(magnitude > load<f32>(at + opposite));

        // Stored either way, since a branch here is as good as random.
        store<u32>(numbers + 4 * count, x + y * columns);
        store<f32>(magnitudes + 4 * count, magnitude);
        count += isMaximum;
      }
    }
  }
  return count;
}

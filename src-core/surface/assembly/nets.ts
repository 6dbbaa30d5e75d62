// Control point P[i][j] of a patch is at slot 4i + j, as in ../layout.ts.
import { Doubles, Ints, Vectors } from '../../kernels/assembly/arrays';

/** The slot `along` thirds of the way along a side: SIDE_SLOTS, with a hexadecimal digit for each. */
export function sideSlot(side: i32, along: i32): i32 {
  return i32((u64(0x0123_37bf) << 32 | 0xfedc_c840) >> u64(16 * side + 4 * along)) & 15;
}

/** The inner control point next to a corner: INNER_SLOTS likewise. */
export function innerSlot(corner: i32): i32 {
  return (0x6a95 >> (4 * corner)) & 15;
}

export function pointOnSide(patches: Ints, patch: i32, side: i32, along: i32): i32 {
  return patches[16 * patch + sideSlot(side, along)];
}

/** A number that both patches of a side agree on: the lower of the side's two inner control points. */
export function sideKey(patches: Ints, patch: i32, side: i32): i32 {
  return min(pointOnSide(patches, patch, side, 1), pointOnSide(patches, patch, side, 2));
}

/** In 64-bit floats a point takes two registers: one for x and y, and one whose first lane is z. */
export function xyAt(points: Doubles, index: i32): v128 {
  return v128.load(points.address + 24 * index);
}

export function zAt(points: Doubles, index: i32): v128 {
  return v128.load64_zero(points.address + 24 * index, 16);
}

export function putPoint(points: Doubles, index: i32, xy: v128, z: v128): void {
  v128.store(points.address + 24 * index, xy);
  v128.store64_lane(points.address + 24 * index, z, 0, 16);
}

/** A net of 64-bit points has the x and y of slot s at s, and its z at Z_OF_NET + s. */
export const Z_OF_NET = 16;

export function gatherNet(points: Doubles, patches: Ints, patch: i32, net: Vectors): void {
  for (let slot = 0; slot < 16; slot++) {
    net[slot] = xyAt(points, patches[16 * patch + slot]);
    net[Z_OF_NET + slot] = zAt(points, patches[16 * patch + slot]);
  }
}

/** Four weights of a cubic's control points, each in both lanes. */
@unmanaged
export class CubicWeights {
  a: v128;
  b: v128;
  c: v128;
  d: v128;

  /** The Bernstein polynomials. */
  @inline setValues(t: f64): void {
    const s = 1 - t;
    this.put(s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t);
  }

  @inline setSlopes(t: f64): void {
    const s = 1 - t;
    this.put(-3 * s * s, 3 * s * (s - 2 * t), 3 * t * (2 * s - t), 3 * t * t);
  }

  /** The weighted sum of the four entries that lie `stride` apart from `first` on. */
  @inline blend(entries: Vectors, first: i32, stride: i32): v128 {
    const near = f64x2.add(f64x2.mul(this.a, entries[first]), f64x2.mul(this.b, entries[first + stride]));
    const far = f64x2.add(f64x2.mul(this.c, entries[first + 2 * stride]), f64x2.mul(this.d, entries[first + 3 * stride]));
    return f64x2.add(near, far);
  }

  /** Blends a net along u. The curve along v that is left has its x and y at 0 to 3, and its z at 4 to 7. */
  @inline blendNet(net: Vectors, curve: Vectors): void {
    for (let j = 0; j < 4; j++) {
      curve[j] = this.blend(net, j, 4);
      curve[4 + j] = this.blend(net, Z_OF_NET + j, 4);
    }
  }

  @inline private put(a: f64, b: f64, c: f64, d: f64): void {
    this.a = f64x2.splat(a);
    this.b = f64x2.splat(b);
    this.c = f64x2.splat(c);
    this.d = f64x2.splat(d);
  }
}

/** Weights number `index` of a block of 4 vectors for each. */
export function weightsAt(table: Vectors, index: i32): CubicWeights {
  return changetype<CubicWeights>(table.address + 64 * index);
}

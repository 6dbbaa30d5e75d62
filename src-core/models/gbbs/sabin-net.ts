import { DEPTH, labelLists, positionOf } from './s-patch';

/**
 * A point as its 2n + 1 weights on the control vector (v, w_0 .. w_n-1, d_0 .. d_n-1) of a vertex v of valence n.
 * Face i around v is (v, w_i-1, d_i, w_i), counter-clockwise seen from outside.
 */
type Weights = Float64Array;
type Term = readonly [factor: number, point: Weights];

function combine(...terms: Term[]): Weights {
  return terms[0][1].map((_, at) => terms.reduce((sum, [factor, point]) => sum + factor * point[at], 0));
}

const minus = (a: Weights, b: Weights) => combine([1, a], [-1, b]);

/** The vertex v, the midpoints e_i of its edges and the centroids f_i of its faces. Indices run modulo n. */
function sabinNet(n: number) {
  const mean = (...entries: number[]) =>
    Float64Array.from({ length: 2 * n + 1 }, (_, at) => (entries.includes(at) ? 1 / entries.length : 0));
  const w = (i: number) => 1 + ((i + n) % n);
  return { v: mean(0), e: (i: number) => mean(0, w(i)), f: (i: number) => mean(0, w(i - 1), n + w(i), w(i)) };
}

/**
 * The control points on and next to each side, as [position, weights]; those near a corner come more than once, alike.
 * Side i is the quadratic curve (f_i, e_i, f_i+1) raised to degree 5. Each of its five panels is an affine image of the
 * domain polygon, spanned by a step along the side and an inward leg. The legs make the derivative across the side
 * (1 - 2c t (1 - t)) R(t) - 2c t C'(t), with c = cos θ, where the neighbour has the same curve C and the opposite R.
 * So the two patches share their tangent planes.
 */
export function boundaryPanels(n: number): [number, Weights][] {
  const { v, e, f } = sabinNet(n);
  const theta = (2 * Math.PI) / n;
  const c = Math.cos(theta);
  const assigned: [number, Weights][] = [];
  for (let i = 0; i < n; i++) {
    const onSide = ([start, middle, end]: number[]) =>
      combine([start / 10, f(i)], [middle / 10, e(i)], [end / 10, f(i + 1)]);
    const side = [[10, 0, 0], [6, 4, 0], [3, 6, 1], [1, 6, 3], [0, 4, 6], [0, 0, 10]].map(onSide); // prettier-ignore
    const [t0, t1] = [minus(e(i), f(i)), minus(f(i + 1), e(i))];
    const [r0, r1, r2] = [minus(e(i - 1), f(i)), minus(v, e(i)), minus(e(i + 1), f(i + 1))];
    const legsTimesFive = [
      combine([2, r0]),
      combine([1 - c, r0], [1, r1], [-c, t0]),
      combine([1 / 3, r0], [(4 * (1 - c)) / 3, r1], [1 / 3, r2], [(-4 * c) / 3, t0], [(-2 * c) / 3, t1]),
      combine([1 - c, r2], [1, r1], [-c, t0], [-2 * c, t1]),
      combine([2, r2], [-4 * c, t1]),
    ];
    legsTimesFive.forEach((leg, j) => {
      for (let k = 0; k < n; k++) {
        const common = Math.sin((k * theta) / 2) / (Math.sin(theta / 2) * Math.sin(theta));
        const along = common * Math.sin(((k + 1) * theta) / 2);
        const inward = common * Math.sin(((k - 1) * theta) / 2);
        const labels = [...Array<number>(4 - j).fill(i), ...Array<number>(j).fill((i + 1) % n), (i + k) % n];
        assigned.push([positionOf(labels), combine([1 - along, side[j]], [along, side[j + 1]], [inward / 5, leg])]);
      }
    });
  }
  return assigned;
}

/** The depth-2 net q(a, b) that fills the interior: f on corners, e on sides, and nearer to v across wider gaps. */
function quadraticNet(n: number): Weights[] {
  const { v, e, f } = sabinNet(n);
  const cosHalf = (gap: number) => Math.cos((gap * Math.PI) / n);
  return labelLists(n, 2).map(([a, b]) => {
    const [i, gap] = b - a <= n / 2 ? [a, b - a] : [b, n - b + a];
    if (gap === 0) return f(i);
    const between = (e1: Weights, e2: Weights) => combine([1, e1], [1, e2], [-2, v]).map((x) => x / (2 * cosHalf(1)));
    const spoke = gap % 2 ? minus(e(i + (gap - 1) / 2), v) : between(e(i + gap / 2 - 1), e(i + gap / 2));
    return combine([1, v], [cosHalf(gap) / cosHalf(1), spoke]);
  });
}

/**
 * The matrix that takes a control vector to the depth-5 net of its S-patch: a row of 2n + 1 for each control point.
 * The paper leaves the interior points open. They are the depth-2 net raised to depth 5, which is the mean of q over
 * the ten pairs of a name's labels; at valence 4 that gives the uniform biquadratic B-spline.
 */
export function controlToNet(n: number): Float64Array {
  const quadratic = quadraticNet(n);
  const names = labelLists(n, DEPTH);
  const width = 2 * n + 1;
  const matrix = new Float64Array(names.length * width);
  names.forEach((labels, position) => {
    const pairs = labels.flatMap((a, at) => labels.slice(at + 1).map((b) => quadratic[positionOf([a, b])]));
    matrix.set(combine(...pairs.map((point): Term => [1 / pairs.length, point])), position * width);
  });
  for (const [position, weights] of boundaryPanels(n)) matrix.set(weights, position * width);
  return matrix;
}

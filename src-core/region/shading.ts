import { factorCholesky, solveFactored } from '../linear/cholesky';
import type { Vec3 } from '../volume/vec3';
import { stepOf, type Band } from './band';
import type { EdgeSample, Sample } from './edge-samples';
import { median, quantile, spreadSample } from './statistics';
import { cellCount, cellToVoxel, perAxis, sampleCells, type CellGrid } from './cell-grid';

const NODES = 12;
const SAMPLES = 400;
const FEWEST_SAMPLES = 40;
/** Shading is followed where the region's intensity drifts by more than this share of the contrast... */
const LEAST_DRIFT = 0.2;
/** ...and what a smooth drift leaves unexplained is below this share of it. Several tissues leave more. */
const MOST_RESIDUAL = 0.2;
/** A shaded body stands out one way all round: this share of its edges' steps at least. */
const LEAST_AGREEMENT = 0.85;
const LEAST_BETWEEN = 0.06;
/** Under shading the far side of the band also takes up what the smooth fit misses, such as a coil's hot spot. */
const FAR_LIMIT = 1.2;
/** Where the fits are carried beyond the samples, the step keeps at least this share of its usual size. */
const LEAST_STEP = 0.3;
/** In nodes squared. Where samples spread less than this along some direction, no slope is believed along it. */
const SLOPE_DAMPING = 0.02;

const spreadOf = (values: readonly number[]) => quantile(values, 0.95) - quantile(values, 0.05);
const valuesOf = (samples: readonly Sample[]) => samples.map(({ value }) => value);
const everyOther = (samples: readonly Sample[], first: number) => samples.filter((_, at) => at % 2 === first);

/**
 * A band that follows the drift of a region and of its surroundings, if there is such a drift. The surroundings are
 * fitted first, since they can be read beside branches too thin to show their own intensity; then the step from them.
 */
export function shadedBand(
  survey: CellGrid,
  samples: readonly Sample[],
  edges: readonly EdgeSample[],
  noise: number,
): Band | undefined {
  const step = median(edges.map(stepOf));
  const contrast = Math.abs(step);
  const total = (part: (share: number) => number) => edges.reduce((sum, edge) => sum + part(stepOf(edge) / step), 0);
  if (!(total((share) => Math.max(share, 0)) >= LEAST_AGREEMENT * total(Math.abs))) return undefined;
  const within = spreadSample(samples, 2 * SAMPLES);
  const beyond = edges
    .filter((edge) => stepOf(edge) / step > LEAST_STEP)
    .map(({ voxel, outer }) => ({ voxel, value: outer }));
  if (Math.min(within.length, beyond.length) < FEWEST_SAMPLES) return undefined;
  if (Math.max(spreadOf(valuesOf(within)), spreadOf(valuesOf(beyond))) < LEAST_DRIFT * contrast) return undefined;
  if (hasGap(valuesOf(within))) return undefined;

  const cellGrid = coarsen(survey);
  const at = (field: Float32Array, { voxel }: Sample) => sampleCells(cellGrid, field, ...voxel);
  const outside = fitSmoothly(cellGrid, everyOther(beyond, 0));
  const stepSamples = everyOther(within, 0).map((sample) => ({ ...sample, value: at(outside, sample) - sample.value }));
  const steps = fitSmoothly(cellGrid, stepSamples).map((local) => step * Math.max(local / step, LEAST_STEP));
  const inside = outside.map((value, node) => value - steps[node]);

  // Judged on the samples that the fits have not seen.
  const residualOf = (field: Float32Array, all: readonly Sample[]) => {
    const unseen = everyOther(all, 1);
    const squares = unseen.reduce((sum, sample) => sum + (sample.value - at(field, sample)) ** 2, 0);
    return Math.sqrt(Math.max(squares / unseen.length - noise ** 2, 0));
  };
  const [amid, atEdges] = [within, beyond].map((all) => all.map((sample) => at(inside, sample)));
  const drift = Math.max(spreadOf(amid), spreadOf(atEdges));
  // A slight drift has to be the cleaner, since partial volume at the region's rim can feign it.
  const allowed = MOST_RESIDUAL * drift * Math.min((2 * drift) / contrast, 1);
  const residual = Math.max(residualOf(inside, within), residualOf(outside, beyond));
  if (drift < LEAST_DRIFT * contrast || residual > allowed) return undefined;
  return { inside: median(amid), step, farLimit: FAR_LIMIT, shading: { cellGrid, inside, step: steps } };
}

/** A drift passes through every intensity on its way; two tissues side by side leave the middle third all but empty. */
function hasGap(values: readonly number[]): boolean {
  const [low, third] = [quantile(values, 0.05), spreadOf(values) / 3];
  const between = values.filter((value) => value >= low + third && value <= low + 2 * third);
  return between.length < LEAST_BETWEEN * values.length;
}

function coarsen({ origin, step, size, sidesMm, cellMm }: CellGrid): CellGrid {
  const cells = perAxis((axis) => (size[axis] - 1) / (NODES - 1));
  return {
    origin,
    step: perAxis((axis) => step[axis] * cells[axis]),
    size: [NODES, NODES, NODES],
    sidesMm: perAxis((axis) => sidesMm[axis] * cells[axis]),
    cellMm: cellMm * Math.cbrt(cells[0] * cells[1] * cells[2]),
  };
}

/** The weighted normal equations about a node, from points that are flat x, y, z and value. */
function sumMoments(
  points: Float64Array,
  x0: number,
  y0: number,
  z0: number,
  moments: Float64Array,
  sums: Float64Array,
) {
  let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0, sx = 0, sy = 0, sz = 0, total = 0; // prettier-ignore
  let vx = 0, vy = 0, vz = 0, v = 0; // prettier-ignore
  for (let at = 0; at < points.length; at += 4) {
    const x = points[at] - x0, y = points[at + 1] - y0, z = points[at + 2] - z0, value = points[at + 3]; // prettier-ignore
    const spread = 1 + x * x + y * y + z * z;
    const weight = 1 / (spread * spread * spread);
    const wx = weight * x, wy = weight * y, wz = weight * z; // prettier-ignore
    xx += wx * x;
    xy += wx * y;
    xz += wx * z;
    yy += wy * y;
    yz += wy * z;
    zz += wz * z;
    sx += wx;
    sy += wy;
    sz += wz;
    total += weight;
    vx += wx * value;
    vy += wy * value;
    vz += wz * value;
    v += weight * value;
  }
  moments.set([xx, xy, xz, sx, xy, yy, yz, sy, xz, yz, zz, sz, sx, sy, sz, total]);
  sums.set([vx, vy, vz, v]);
}

/**
 * Moving least squares: at each node, the value of the plane that best fits the samples under weights (1 + d²)⁻³, with
 * d in nodes. The weights' long tail carries a steady slope on beyond the samples, into branches not yet reached.
 */
function fitSmoothly(cellGrid: CellGrid, samples: readonly Sample[]): Float32Array {
  const { origin, step, sidesMm, cellMm } = cellGrid;
  const place = (voxel: Vec3) =>
    perAxis((axis) => (((voxel[axis] - origin[axis]) / step[axis]) * sidesMm[axis]) / cellMm);
  const points = Float64Array.from(samples.flatMap(({ voxel, value }) => [...place(voxel), value]));
  // The normal equations for three slopes and a value.
  const [moments, sums] = [new Float64Array(16), new Float64Array(4)];
  return Float32Array.from({ length: cellCount(cellGrid) }, (_, node) => {
    const [x0, y0, z0] = place(cellToVoxel(cellGrid, node));
    sumMoments(points, x0, y0, z0, moments, sums);
    for (let row = 0; row < 3; row++) moments[5 * row] += SLOPE_DAMPING * moments[15];
    factorCholesky(moments, 4);
    solveFactored(moments, 4, sums);
    return sums[3];
  });
}

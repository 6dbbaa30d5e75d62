import type { Vec3 } from '../volume/vec3';
import { stepOf, type Band } from './band';
import type { EdgeSample, Sample } from './edge-samples';
import { median, quantile, spreadSample } from './statistics';
import { cellCount, cellToVoxel, perAxis, sampleCells, type Lattice } from './survey';

const NODES = 12;
const SAMPLES = 400;
/** Shading is followed where the region's intensity drifts by more than this share of the contrast... */
const LEAST_DRIFT = 0.25;
/** ...and what a smooth drift leaves unexplained is below this share of it. Several tissues leave more. */
const MOST_RESIDUAL = 0.2;
/** A shaded body stands out one way all round: this share of its edges' steps at least. */
const LEAST_AGREEMENT = 0.85;
/** Under shading the far side of the band also takes up what the smooth fit misses, such as a coil's hot spot. */
const FAR_LIMIT = 1.2;
/** Where the fits are carried beyond the samples, the step keeps at least this share of its usual size. */
const LEAST_STEP = 0.3;
/** In nodes squared. Where samples spread less than this along some direction, no slope is believed along it. */
const SLOPE_DAMPING = 0.02;

/** A band that follows the drift of a region's even cells and of its surroundings, if there is such a drift. */
export function shadedBand(
  survey: Lattice,
  samples: readonly Sample[],
  edges: readonly EdgeSample[],
  noise: number,
): Band | undefined {
  const step = median(edges.map(stepOf));
  const within = spreadSample(samples, 2 * SAMPLES);
  const spread = (values: number[]) => quantile(values, 0.95) - quantile(values, 0.05);
  if (within.length < SAMPLES / 4 || !(spread(within.map(({ value }) => value)) > LEAST_DRIFT * Math.abs(step)))
    return undefined;
  const agree =
    edges.reduce((sum, edge) => sum + Math.max(stepOf(edge) / step, 0), 0) /
    edges.reduce((sum, edge) => sum + Math.abs(stepOf(edge) / step), 0);
  if (!(agree >= LEAST_AGREEMENT)) return undefined;
  const lattice = coarsen(survey);
  const inside = fitSmoothly(
    lattice,
    within.filter((_, at) => at % 2),
  );
  // Judged on samples that the fit has not seen.
  const unseen = within.filter((_, at) => !(at % 2));
  const fitted = unseen.map(({ voxel }) => sampleCells(lattice, inside, ...voxel));
  const drift = spread(fitted);
  const squares = unseen.reduce((sum, { value }, at) => sum + (value - fitted[at]) ** 2, 0);
  const residual = Math.sqrt(Math.max(squares / unseen.length - noise ** 2, 0));
  // A slight drift has to be the cleaner, since partial volume at the region's rim can feign it.
  if (
    drift < LEAST_DRIFT * Math.abs(step) ||
    residual > MOST_RESIDUAL * drift * Math.min((2 * drift) / Math.abs(step), 1)
  )
    return undefined;
  const beyond = edges
    .filter((edge) => stepOf(edge) / step > LEAST_STEP)
    .map(({ voxel, outer }) => ({ voxel, value: outer }));
  const steps = fitSmoothly(lattice, beyond).map(
    (outside, node) => step * Math.max((outside - inside[node]) / step, LEAST_STEP),
  );
  return { inside: median(fitted), step, farLimit: FAR_LIMIT, shading: { lattice, inside, step: steps } };
}

function coarsen({ origin, step, size, sidesMm, cellMm }: Lattice): Lattice {
  const cells = perAxis((axis) => (size[axis] - 1) / (NODES - 1));
  return {
    origin,
    step: perAxis((axis) => step[axis] * cells[axis]),
    size: [NODES, NODES, NODES],
    sidesMm: perAxis((axis) => sidesMm[axis] * cells[axis]),
    cellMm: cellMm * Math.cbrt(cells[0] * cells[1] * cells[2]),
  };
}

/**
 * Moving least squares: at each node, the value of the plane that best fits the samples under weights (1 + d²)⁻³, with
 * d in nodes. The weights' long tail carries a steady slope on beyond the samples, into branches not yet reached.
 */
function fitSmoothly(lattice: Lattice, samples: readonly Sample[]): Float32Array {
  const { origin, step, sidesMm, cellMm } = lattice;
  const place = (voxel: Vec3) =>
    perAxis((axis) => (((voxel[axis] - origin[axis]) / step[axis]) * sidesMm[axis]) / cellMm);
  const points = Float64Array.from(samples.flatMap(({ voxel, value }) => [...place(voxel), value]));
  // The normal equations, 4 x 5 with the right-hand side, for three slopes and a value.
  const moments = new Float64Array(20);
  return Float32Array.from({ length: cellCount(lattice) }, (_, node) => {
    const [x0, y0, z0] = place(cellToVoxel(lattice, node));
    moments.fill(0);
    for (let at = 0; at < points.length; at += 4) {
      const x = points[at] - x0;
      const y = points[at + 1] - y0;
      const z = points[at + 2] - z0;
      const spread = 1 + x * x + y * y + z * z;
      const weight = 1 / (spread * spread * spread);
      for (let row = 0; row < 4; row++) {
        const factor = weight * (row === 0 ? x : row === 1 ? y : row === 2 ? z : 1);
        moments[5 * row] += factor * x;
        moments[5 * row + 1] += factor * y;
        moments[5 * row + 2] += factor * z;
        moments[5 * row + 3] += factor;
        moments[5 * row + 4] += factor * points[at + 3];
      }
    }
    for (let row = 0; row < 3; row++) moments[6 * row] += SLOPE_DAMPING * moments[18];
    // Eliminating the three slopes leaves the value at the node in the last row.
    for (let pivot = 0; pivot < 3; pivot++) {
      for (let row = pivot + 1; row < 4; row++) {
        const factor = moments[5 * row + pivot] / moments[6 * pivot];
        for (let column = pivot; column < 5; column++)
          moments[5 * row + column] -= factor * moments[5 * pivot + column];
      }
    }
    return moments[19] / moments[18];
  });
}

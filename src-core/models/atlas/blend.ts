import type { Vec3 } from '../../volume/vec3';
import { heightAt } from '../quadratic-height';
import { chartWeight, toLocal, type Chart } from './chart';

const MOST_SECANT_STEPS = 12;
/** The carrier is found to this share of the narrowest band. */
const PRECISION = 1e-11;

const local = new Float64Array(3);
const shift = new Float64Array(3);

/** F = Σ α_j f_j, with f_j a point's height over quadric j and α = β / Σβ; NaN outside all charts. Leaves Σ α_j f_j n_j in `shift`. */
function carrierAt(charts: readonly Chart[], x: number, y: number, z: number): number {
  let [weights, heights] = [0, 0];
  shift[0] = shift[1] = shift[2] = 0;
  for (const chart of charts) {
    toLocal(chart, x, y, z, local);
    const f = local[2] - heightAt(chart.height, local[0], local[1]);
    const weight = chartWeight(chart, local[0], local[1], f);
    weights += weight;
    heights += weight * f;
    for (let c = 0; c < 3; c++) shift[c] += weight * f * chart.axes[2][c];
  }
  for (let c = 0; c < 3; c++) shift[c] /= weights;
  return heights / weights;
}

/**
 * The point of the blended surface that belongs to a point near it, or nothing where the charts do not reach.
 * The paper's blend Σ α_j p_j(φ_ij(m)) is G1 only if the transition functions φ_ij are C1, and it leaves them open.
 * Here they lead through a smooth carrier, the zero set of F: the point goes along `normal` to F = 0, by the secant
 * method, and there the blend is S = x - Σ α_j f_j n_j.
 */
export function blendAt(charts: readonly Chart[], [x, y, z]: Vec3, [nx, ny, nz]: Vec3): Vec3 | undefined {
  const bandMm = charts.reduce((least, chart) => Math.min(least, chart.bandMm), Infinity);
  let [offset, value, slope] = [0, carrierAt(charts, x, y, z), 1];
  for (let step = 0; step < MOST_SECANT_STEPS && !Number.isNaN(value); step++) {
    if (Math.abs(value) < PRECISION * bandMm + 8 * Number.EPSILON * (Math.abs(x) + Math.abs(y) + Math.abs(z))) {
      return [x + offset * nx - shift[0], y + offset * ny - shift[1], z + offset * nz - shift[2]];
    }
    const stride = Math.min(Math.max(-value / slope, -bandMm), bandMm);
    offset += stride;
    const next = carrierAt(charts, x + offset * nx, y + offset * ny, z + offset * nz);
    [slope, value] = [(next - value) / stride, next];
  }
  return undefined;
}

import { tessellatePatches } from '../../surface/tessellate';
import { patchCount, type BezierSurface } from '../../surface/types';
import { distance, pointAt, type Vec3 } from '../../volume/vec3';
import { heightAt } from '../quadratic-height';
import { chartWeight, toLocal } from './chart';
import type { PlacedChart } from './cover';
import { chartsByVertex } from './fit-atlas';

/** Enough to show the outline of a pure area, and few enough to draw at once. */
const TRIANGLES = 250_000;
const MOST_DIVISIONS = 16;

const local = new Float64Array(3);

/** The chart with the greatest weight at a point, and whether it is alone there. */
function leader(charts: readonly PlacedChart[], holders: Uint32Array, point: Vec3): { chart: number; isPure: boolean } {
  let [chart, greatest, sum] = [holders[0], 0, 0];
  for (const holder of holders) {
    toLocal(charts[holder].chart, ...point, local);
    const [x, y, z] = local;
    const weight = chartWeight(charts[holder].chart, x, y, z - heightAt(charts[holder].chart.height, x, y));
    if (weight > greatest) [chart, greatest] = [holder, weight];
    sum += weight;
  }
  return { chart, isPure: greatest > 0 && greatest === sum };
}

/** A mesh of an atlas's surface, with the leading chart at each vertex and whether the vertex lies in its pure area. */
export function mapCharts(surface: BezierSurface, charts: readonly PlacedChart[]) {
  const parts = Math.min(Math.ceil(Math.sqrt(TRIANGLES / (2 * patchCount(surface)))), MOST_DIVISIONS);
  const { positionsMm, triangles, patchOfVertex, uvOfVertex } = tessellatePatches(
    surface,
    new Uint8Array(2 * patchCount(surface)).fill(parts),
  );
  const holdersOf = chartsByVertex(charts, surface.pointsMm.length / 3);
  const [chartOfVertex, isPure] = [new Uint32Array(patchOfVertex.length), new Uint8Array(patchOfVertex.length)];
  patchOfVertex.forEach((patch, vertex) => {
    const slot = 4 * Math.round(3 * uvOfVertex[2 * vertex]) + Math.round(3 * uvOfVertex[2 * vertex + 1]);
    const found = leader(charts, holdersOf(surface.patches[16 * patch + slot]), pointAt(positionsMm, vertex));
    [chartOfVertex[vertex], isPure[vertex]] = [found.chart, Number(found.isPure)];
  });
  return { positionsMm: new Float32Array(positionsMm), triangles, chartOfVertex, isPure };
}

/** The chart that leads at the sample nearest to a point. */
export function leadingChartAt(samplesMm: Float64Array, charts: readonly PlacedChart[], pointMm: Vec3): number {
  let [nearest, leastMm] = [0, Infinity];
  for (let sample = 0; sample < samplesMm.length / 3; sample++) {
    const gapMm = distance(pointAt(samplesMm, sample), pointMm);
    if (gapMm < leastMm) [nearest, leastMm] = [sample, gapMm];
  }
  return leader(charts, chartsByVertex(charts, samplesMm.length / 3)(nearest), pointAt(samplesMm, nearest)).chart;
}

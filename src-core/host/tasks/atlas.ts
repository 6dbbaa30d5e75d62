import { exportRegions } from '../../formats/export/export-regions';
import type { Part } from '../../formats/export/parts';
import { sampleTriangles, type Atlas } from '../../models/atlas/fit-atlas';
import { leadingChartAt, mapCharts } from '../../models/atlas/leading-charts';
import { unfoldChart } from '../../models/atlas/unfold';
import { sampleSurface } from '../../surface/samples';
import type { BezierSurface } from '../../surface/types';
import type { Vec3 } from '../../volume/vec3';
import type { SurfaceRef } from '../protocol/evolution';
import { lastResult } from '../workers/last-result';
import type { TaskContext } from './context';

const lastAtlas = lastResult<{ atlas: Atlas; patches: BezierSurface } | undefined>();

function atlasOf(surface: SurfaceRef, context: TaskContext) {
  return lastAtlas(surface, () => {
    const atlas = context.model(surface);
    return atlas?.kind === 'atlas' ? { atlas, patches: context.surface(surface) } : undefined;
  });
}

/** Undefined at a step of any other model. */
export function overview({ surface }: { surface: SurfaceRef }, context: TaskContext) {
  const found = atlasOf(surface, context);
  if (!found) return undefined;
  const { charts, toleranceMm } = found.atlas;
  return { ...mapCharts(found.patches, charts), kinds: charts.map(({ chart }) => chart.kind), toleranceMm };
}

/** The chart that leads at the surface's nearest place to a point, unfolded. */
export function chartAt(
  { surface, pointMm, depthMm }: { surface: SurfaceRef; pointMm: Vec3; depthMm: number },
  context: TaskContext,
) {
  const found = atlasOf(surface, context);
  if (!found) return undefined;
  const samples = sampleSurface(found.patches);
  const index = leadingChartAt(samples.pointsMm, found.atlas.charts, pointMm);
  const placed = found.atlas.charts[index];
  return {
    chart: placed.chart,
    unfolded: unfoldChart(samples, sampleTriangles(found.patches), placed, context.volume, depthMm),
  };
}

export function write({ surface, path, ...part }: Part & { surface: SurfaceRef; path: string }, context: TaskContext) {
  exportRegions([path], [{ ...context.region(surface), ...part }], {
    volume: context.volume,
    progress: context.progress,
  });
}

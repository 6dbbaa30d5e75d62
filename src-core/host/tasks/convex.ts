import { InputError } from '../../errors';
import { checkNotInput } from '../../formats/check-not-input';
import { checkSheetOutput, encodeOpenSurface, PATCH_ENDINGS } from '../../formats/export/open-surface';
import { readPoints } from '../../formats/points/read-points';
import type { PointSet } from '../../formats/points/types';
import type { DecimalMark } from '../../formats/tables/numbers';
import { writeWhole } from '../../formats/write-whole';
import { fitConvex, type ConvexFit } from '../../models/convex/fit-convex';
import { paintedPoints, type Dab } from '../../models/convex/painted-points';
import { CURVATURE_CELLS, type FittedPatch } from '../../models/convex/report';
import { fitToSheet, meshOf } from '../../models/convex/sheet';
import type { BezierSurface } from '../../surface/types';
import { voxelSizeOf } from '../../volume/affine';
import type { SurfaceRef } from '../protocol/evolution';
import { lastResult } from '../workers/last-result';
import type { TaskContext } from './context';

/** `loadedAt` tells a file that was loaded again, perhaps corrected, from the first reading. */
export type PointSource =
  | { readonly surface: SurfaceRef; readonly dabs: readonly Dab[] }
  | { readonly path: string; readonly loadedAt: number; readonly decimalMark?: DecimalMark };

const lastSurface = lastResult<BezierSurface>();
const lastFit = lastResult<ConvexFit & PointSet>();

function pointsOf(source: PointSource, context: TaskContext): PointSet {
  if ('path' in source) return readPoints(source.path, source.decimalMark);
  const surface = lastSurface(source.surface, () => context.surface(source.surface));
  return { pointsMm: paintedPoints(surface, source.dabs, voxelSizeOf(context.volume.affine)), warnings: [] };
}

function fitOf(source: PointSource, context: TaskContext) {
  return lastFit(source, () => {
    const { pointsMm, warnings } = pointsOf(source, context);
    const result = fitConvex(pointsMm, context.progress);
    return { ...result, pointsMm, warnings: [...warnings, ...result.warnings] };
  });
}

function drawable(patch: FittedPatch) {
  const { positionsMm, triangles, uvOfVertex } = meshOf(patch);
  const node = (at: number) => Math.round(CURVATURE_CELLS * uvOfVertex[at]);
  const curvatureOfVertex = Float32Array.from(
    { length: positionsMm.length / 3 },
    (_, vertex) => patch.gaussianCurvatures[(CURVATURE_CELLS + 1) * node(2 * vertex) + node(2 * vertex + 1)],
  );
  return { ...patch, positionsMm: new Float32Array(positionsMm), triangles, curvatureOfVertex };
}

export function points({ source }: { source: PointSource }, context: TaskContext) {
  return new Float32Array(pointsOf(source, context).pointsMm);
}

/** A fault of the points is an answer, which the panel shows for as long as it holds. */
export function fit({ source }: { source: PointSource }, context: TaskContext) {
  try {
    const { shape, warnings, pointsMm, patch, unconstrained } = fitOf(source, context);
    const fitted = {
      shape,
      pointsMm: new Float32Array(pointsMm),
      patch: drawable(patch),
      unconstrained: drawable(unconstrained),
    };
    return { fitted, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { warnings: [error.message], needsDecimalMark: error.code === 'ambiguous-number' };
  }
}

export function write({ source, path }: { source: PointSource; path: string }, context: TaskContext) {
  checkSheetOutput(path, PATCH_ENDINGS);
  if ('path' in source) checkNotInput(path, source.path);
  writeWhole(path, encodeOpenSurface(path, fitToSheet(fitOf(source, context))));
}

import { InputError } from '../../errors';
import { checkPathOutput, encodePathCsv } from '../../formats/export/path-csv';
import { writeWhole } from '../../formats/write-whole';
import { FreeSpace } from '../../freespace/free-space';
import { explainBlockage, planPath, type PathPlan, type PathRequest } from '../../freespace/plan-path';
import { voxelSizeOf } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { SurfaceRef } from '../protocol/evolution';
import { lastResult } from '../workers/last-result';
import type { TaskContext } from './context';

interface PathParams {
  readonly surface: SurfaceRef;
  readonly request: PathRequest;
}

const lastSpace = lastResult<FreeSpace>();
const lastPlan = lastResult<PathPlan>();

const spaceOf = (surface: SurfaceRef, context: TaskContext) =>
  lastSpace(surface, () => new FreeSpace(context.region(surface).mesh));

function planOf({ surface, request }: PathParams, context: TaskContext): PathPlan {
  const voxelMm = voxelSizeOf(context.volume.affine);
  return lastPlan([surface, request], () => planPath(spaceOf(surface, context), request, voxelMm, context.progress));
}

export function clearance({ surface, pointMm }: { surface: SurfaceRef; pointMm: Vec3 }, context: TaskContext) {
  return spaceOf(surface, context).clearanceAt(pointMm);
}

/** That there is no path is an answer, which the panel shows for as long as it holds. */
export function plan(params: PathParams, context: TaskContext): PathPlan & { problem?: string } {
  try {
    const planned = planOf(params, context);
    return planned.found ? planned : { ...planned, problem: explainBlockage(planned, params.request.radiusMm) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { found: false, stations: [], lengthMm: 0, problem: error.message };
  }
}

export function write({ path, ...params }: PathParams & { path: string }, context: TaskContext) {
  checkPathOutput(path);
  writeWhole(path, encodePathCsv(planOf(params, context)));
}

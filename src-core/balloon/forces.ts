import { forEachEnclosedRun } from '../mesh/rasterize';
import { sampleSurface } from '../surface/samples';
import { tessellatePatches } from '../surface/tessellate';
import { patchCount, type BezierSurface } from '../surface/types';
import { applyAffine, invertAffine } from '../volume/affine';
import { add, pointAt, scale, type Vec3 } from '../volume/vec3';
import { containsVoxel } from '../volume/volume';
import { alongNormals, pressureTravels } from './balloon-force';
import type { BalloonField } from './field';
import { SAMPLE_STATES, type SampleState, type StepForces } from './types';

/** A sample with less room than this share of a stride, or than a voxel, rests on what is ahead of it. */
const RESTING_SHARE = 0.5;

function enclosureTest(field: BalloonField, surface: BezierSurface): (point: Vec3) => boolean {
  const { grid } = field;
  const toVoxel = invertAffine(grid.affine);
  const runsOfRow = new Map<number, [number, number][]>();
  const mesh = tessellatePatches(surface, new Uint8Array(2 * patchCount(surface)).fill(1));
  forEachEnclosedRun(mesh, grid, (first, last, j, k) => {
    const row = j + grid.size[1] * k;
    runsOfRow.set(row, [...(runsOfRow.get(row) ?? []), [first, last]]);
  });
  return (point) => {
    const voxel = applyAffine(toVoxel, point);
    const [i, j, k] = voxel.map(Math.round);
    const runs = containsVoxel(grid, voxel) ? runsOfRow.get(j + grid.size[1] * k) : undefined;
    return runs?.some(([first, last]) => i >= first && i <= last) ?? false;
  };
}

/** The pressure on every sample of a surface in the field's frame, and why each one that rests does. */
export function describeForces(field: BalloonField, surface: BezierSurface, strideMm: number): StepForces {
  const samples = sampleSurface(surface);
  const { pointsMm, normals } = samples;
  const travels = pressureTravels(field, samples, strideMm);
  const isEnclosed = enclosureTest(field, surface);
  const stateOf = (travel: number, sample: number): SampleState => {
    const end = add(pointAt(pointsMm, sample), scale(pointAt(normals, sample), travel));
    if (travel < Math.min(RESTING_SHARE * strideMm, field.voxelMm)) return field.limitAt(end);
    return travel > field.voxelMm && isEnclosed(end) ? 'contact' : 'moving';
  };
  const reachMm = Math.max(strideMm, 2 * field.voxelMm);
  return {
    samplesMm: field.pointsToWorld(pointsMm),
    normals: field.vectorsToWorld(normals),
    motionsMm: field.vectorsToWorld(alongNormals(normals, travels)),
    speeds: Float32Array.from(travels, (travel) => Math.abs(travel) / strideMm),
    boundaryDistancesMm: Float32Array.from(travels, (_, sample) =>
      field.boundaryOffset(pointsMm, normals, 3 * sample, reachMm),
    ),
    states: Uint8Array.from(travels, (travel, sample) => SAMPLE_STATES.indexOf(stateOf(travel, sample))),
  };
}

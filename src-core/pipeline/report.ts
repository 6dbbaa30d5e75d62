import { DEFAULT_PART, patchRegion, unfinishedAt, type Region } from '../formats/export/region';
import { modelDocument } from '../models/document';
import { measureSurface } from '../surface/measure';
import type { RefitReport } from '../surface/refit/refit';
import { patchCount } from '../surface/types';
import type { Vec3 } from '../volume/vec3';
import type { Evolution } from './evolution';

export interface SegmentReport {
  readonly volumeMm3: number;
  readonly areaMm2: number;
  readonly centroidMm: Vec3;
  readonly patches: number;
  readonly triangles: number;
  readonly steps: number;
  readonly converged: boolean;
  readonly shells: number;
  readonly genus: number;
  readonly refit?: RefitReport;
  readonly warnings: readonly string[];
}

/** A step's surface, ready to export. At the default chord its mesh is the one that the evolution has checked. */
export function regionAt(evolution: Evolution, step: number, chordMm?: number, part = DEFAULT_PART): Region {
  const surface = evolution.surfaceAt(step);
  const model = evolution.modelAt(step);
  const described = { ...unfinishedAt(evolution, step), ...(model && { modelDocument: modelDocument(model) }) };
  if (chordMm !== undefined) return { ...patchRegion(surface, chordMm, part), ...described };
  return { ...part, ...described, surface, mesh: evolution.checkedMeshAt(step) };
}

export function latestRegion(evolution: Evolution, chordMm?: number, part = DEFAULT_PART): Region {
  return regionAt(evolution, evolution.steps.length - 1, chordMm, part);
}

type Run = { readonly steps: readonly unknown[]; readonly converged: boolean; readonly warnings: readonly string[] };

export function reportOn(evolution: Run, region: Region, scanWarnings: readonly string[] = []): SegmentReport {
  const { volumeMm3, areaMm2, centroidMm } = measureSurface(region.surface);
  return {
    volumeMm3,
    areaMm2,
    centroidMm,
    patches: patchCount(region.surface),
    triangles: region.mesh.triangles.length / 3,
    steps: evolution.steps.length - 1,
    converged: evolution.converged,
    shells: region.mesh.check.shells,
    genus: region.mesh.check.genus,
    refit: region.refit,
    warnings: [...scanWarnings, ...evolution.warnings],
  };
}

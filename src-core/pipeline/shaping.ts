import { defaultChordMm, type Region } from '../formats/export/region';
import type { Progress } from '../progress';
import { refit } from '../surface/refit/refit';
import type { Deviation } from '../surface/refit/report';
import type { Grid } from '../volume/volume';

/** What decides the geometry of an export. */
export interface Shaping {
  /** How far the triangles may lie from the patches. The default is 0.02 voxel. */
  readonly chordMm?: number;
  /** Refit with as few patches as stay within this distance. */
  readonly toleranceMm?: number;
}

/** The region as it is, or refitted where a tolerance is given. */
export function withinTolerance(
  region: Region,
  grid: Grid,
  { toleranceMm, chordMm = defaultChordMm(grid) }: Shaping,
  progress?: Progress,
): { region: Region; deviationAt?: Deviation } {
  if (toleranceMm === undefined) return { region };
  const { surface, mesh, report, deviationAt } = refit(region.surface, toleranceMm, { chordMm, progress });
  return { region: { ...region, surface, mesh, refit: report }, deviationAt };
}

import type { Region } from '../formats/export/region';
import { refit, type RefitOptions } from '../surface/refit/refit';
import type { Deviation } from '../surface/refit/report';

export function refitRegion(
  region: Region,
  toleranceMm: number,
  options: RefitOptions,
): { region: Region; deviationAt: Deviation } {
  const { surface, mesh, report, deviationAt } = refit(region.surface, toleranceMm, options);
  return { region: { ...region, surface, mesh, refit: report }, deviationAt };
}

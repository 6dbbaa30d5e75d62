import { InputError } from '../errors';
import type { Region } from '../formats/export/region';
import { exportWarnings } from '../formats/export/warnings';
import { packShape } from '../region/level-set/shape';
import { createVolume, type Volume } from '../volume/volume';
import { evolve } from './evolution';
import { importSolids, type ImportOptions } from './import';
import { latestRegion, reportOn, type SegmentReport } from './report';
import type { SegmentSettings } from './settings';
import { withinTolerance, type Shaping } from './shaping';

export interface LabelReport extends SegmentReport {
  /** A text where the id is too large for a number. */
  readonly label: number | string;
  readonly name: string;
  readonly colour: string;
}

export interface LabelSurfaces {
  readonly surfaces: readonly { readonly region: Region; readonly report: LabelReport }[];
  /** The scan, or else an empty volume on the labels' own grid. */
  readonly volume: Volume;
  readonly warnings: readonly string[];
}

export const toLabelNumber = (id: string): number | string => (Number.isSafeInteger(Number(id)) ? Number(id) : id);

/** The whole pipeline for each label of a file, from its voxels or contours to a region that is ready to export. */
export async function surfacesOfLabels(
  path: string,
  options: ImportOptions & Shaping & { readonly snap?: boolean },
): Promise<LabelSurfaces> {
  const { scan, snap, progress } = options;
  if (snap && !scan) throw new InputError('needs-scan', 'Snapping needs the scan whose edges are meant. Give it too.');
  const { solids, count, grid, warnings } = await importSolids(path, options);
  const volume = scan?.volume ?? createVolume(grid, 'uint8');
  const surfaces: LabelSurfaces['surfaces'][number][] = [];
  for (const { set, ...part } of solids) {
    progress?.(`Fitting ${part.name}`, surfaces.length / count);
    const settings: SegmentSettings = { seedsMm: [], shape: packShape(set), edits: snap ? [{ kind: 'snap' }] : [] };
    const evolution = evolve(volume, settings);
    const { region } = withinTolerance(latestRegion(evolution, options.chordMm, part), volume, options, progress);
    const { name, colour } = part;
    surfaces.push({
      region,
      report: { label: toLabelNumber(part.label), name, colour, ...reportOn(evolution, region) },
    });
  }
  const own = surfaces.flatMap(({ report }) => report.warnings.map((text) => `${report.name}: ${text}`));
  return { surfaces, volume, warnings: [...warnings, ...own, ...exportWarnings(surfaces.map(({ region }) => region))] };
}

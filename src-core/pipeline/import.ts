import { InputError } from '../errors';
import type { Part } from '../formats/export/parts';
import { listed } from '../formats/faults';
import { stemOf } from '../formats/files/input-file';
import { MESH_FILE } from '../formats/labels/detect-labels';
import { readLabels, type LabelOptions } from '../formats/labels/read-labels';
import type { Label, Labels } from '../formats/labels/types';
import { readMesh } from '../formats/meshes/read-mesh';
import type { Scan } from '../formats/scan';
import type { Progress } from '../progress';
import { labelsToLevelSets } from '../region/labels/label-sets';
import type { LevelSet } from '../region/level-set/level-set';
import { meshToLevelSet } from '../region/level-set/mesh-import';
import { spacingOf, voxelSizeOf } from '../volume/affine';
import type { Grid } from '../volume/volume';
import { boxAroundGrid, intersectBoxes, isEmptyBox, wholeBox } from '../volume/voxel-box';

export interface ImportOptions extends Omit<LabelOptions, 'sliceMm'> {
  /** The ids to take; all by default. */
  readonly labels?: readonly string[];
  /** The scan that the segmentation is meant for. */
  readonly scan?: Scan;
  readonly progress?: Progress;
}

export interface Imported {
  /** Each is worked out when its turn comes. */
  readonly solids: Iterable<Part & { readonly label: string; readonly set: LevelSet }>;
  readonly count: number;
  readonly grid: Grid;
  readonly warnings: readonly string[];
}

/** Hues a golden angle apart, so that labels with near numbers differ most. */
function colourOfLabel(id: string): string {
  const hue = (Number(BigInt.asUintN(16, BigInt(id))) * 137.508 + 248) % 360;
  const channel = (turn: number) =>
    165 + 85 * Math.max(Math.min(1.4 * Math.cos(((hue - turn) * Math.PI) / 180), 1), -1);
  return `#${[0, 120, 240].map((turn) => Math.round(channel(turn)).toString(16)).join('')}`;
}

function chosenAmong(path: string, all: readonly Label[], ids?: readonly string[]): readonly Label[] {
  if (!ids?.length) return all;
  const missing = ids.filter((id) => all.every((label) => label.id !== id));
  if (missing.length === 0) return all.filter(({ id }) => ids.includes(id));
  const known = all.map(({ id, name }) => (name ? `${id} (${name})` : id));
  throw new InputError(
    'no-such-label',
    `${path} holds no label ${listed(missing)}. Choose among ${listed(known, 30)}.`,
  );
}

/** Says where a segmentation seems to belong to another scan: by what DICOM states, or by lying outside this one. */
function otherScanWarnings(path: string, grids: readonly Grid[], drawnOn: Labels['drawnOn'], scan?: Scan): string[] {
  if (!scan) return [];
  const own = scan.series.find(({ id }) => id === scan.seriesId);
  const differs = (uids: readonly string[] = [], uid?: string) => !!uid && uids.length > 0 && !uids.includes(uid);
  const isOutside = (grid: Grid) => isEmptyBox(intersectBoxes(boxAroundGrid(scan.volume, grid), wholeBox(scan.volume)));
  if (differs(drawnOn?.frameOfReferenceUids, own?.frameOfReferenceUid))
    return [
      `${path} belongs to another scan: its frame of reference is not this one's, so it may lie in the wrong place. Open the scan that it was drawn on.`,
    ];
  if (grids.every(isOutside))
    return [
      `${path} lies wholly outside the scan, and seems to belong to another scan. Open the one that it was made for.`,
    ];
  if (differs(drawnOn?.seriesUids, own?.uid))
    return [
      `${path} belongs to another scan: it was drawn on a different series. Check that it lines up with this one.`,
    ];
  return [];
}

/** Reads a label map, a folder of masks, DICOM segments or contours, or a closed mesh, as one level set for each thing. */
export async function importSolids(given: string | readonly string[], options: ImportOptions = {}): Promise<Imported> {
  const { scan, progress } = options;
  const [path] = [given].flat();
  if (MESH_FILE.test(path)) {
    const { mesh, warnings } = await readMesh(path);
    const set = meshToLevelSet(path, mesh, scan && voxelSizeOf(scan.volume.affine));
    const solids = [{ label: '1', name: stemOf(path), colour: colourOfLabel('1'), set }];
    return { solids, count: 1, grid: set, warnings: [...warnings, ...otherScanWarnings(path, [set], undefined, scan)] };
  }
  const sliceMm = scan && spacingOf(scan.volume.affine)[2];
  const { labels, grid, warnings, drawnOn } = await readLabels(given, { ...options, sliceMm }, progress);
  const chosen = chosenAmong(path, labels, options.labels);
  function* solids() {
    for (const [{ id, name, colour }, set] of labelsToLevelSets(labels, chosen)) {
      yield { label: id, name: name || `Label ${id}`, colour: colour ?? colourOfLabel(id), set };
    }
  }
  const grids = chosen.map((label) => label.grid);
  return {
    solids: solids(),
    count: chosen.length,
    grid,
    warnings: [...warnings, ...otherScanWarnings(path, grids, drawnOn, scan)],
  };
}

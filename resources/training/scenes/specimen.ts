import { openScan } from '../../../src-core/formats/open-scan';
import { cellToVoxel, voxelGrid, type CellImage } from '../../../src-core/region/cell-grid';
import { quantile } from '../../../src-core/region/statistics';
import { applyAffine, invertAffine } from '../../../src-core/volume/affine';
import type { Vec3 } from '../../../src-core/volume/vec3';
import { containsVoxel, valueAt, voxelToWorld, type Volume } from '../../../src-core/volume/volume';

/** A labelled part of a real scan. */
export interface Member {
  readonly label: number;
  /** Some of its voxels. */
  readonly voxels: readonly Vec3[];
  readonly radiusMm: number;
  /** Whether it is as bright in CT as bone is. */
  readonly isDense: boolean;
}

/** A real scan with its labels. Its values are in the units of a `Palette`. */
export interface Specimen extends CellImage {
  readonly labels: Uint8Array;
  readonly members: readonly Member[];
  readonly isCt: boolean;
}

const FEWEST_VOXELS = 60;
/** Only CT has values below this, and bone in it lies above the next. */
const [CT_AIR, DENSE] = [-500, 1.6];

function valuesOf(volume: Volume, at: (voxel: Vec3) => number): Float32Array {
  const grid = voxelGrid(volume);
  return new Float32Array(grid.size[0] * grid.size[1] * grid.size[2]).map((_, cell) => at(cellToVoxel(grid, cell)));
}

/** The label map may lie on another grid than the scan. */
export async function loadSpecimen(imagePath: string, labelsPath: string): Promise<Specimen> {
  const [{ volume }, { volume: map }] = [await openScan(imagePath), await openScan(labelsPath)];
  const [grid, fromWorld] = [voxelGrid(volume), invertAffine(map.affine)];
  const labels = new Uint8Array(
    valuesOf(volume, (voxel) => {
      const [i, j, k] = applyAffine(fromWorld, voxelToWorld(volume, voxel)).map(Math.round);
      return containsVoxel(map, [i, j, k]) ? valueAt(map, i, j, k) : 0;
    }),
  );
  const raw = valuesOf(volume, (voxel) => valueAt(volume, ...voxel));
  const some = Array.from({ length: 5000 }, (_, at) => raw[(7919 * at) % raw.length]);
  const isCt = quantile(some, 0.01) < CT_AIR;
  const unit = isCt ? 100 : quantile(some, 0.97) / 3;
  const values = raw.map((value) => Math.max(value / unit, -10));
  const cells = Array.from({ length: 256 }, (): number[] => []);
  labels.forEach((label, cell) => label && cells[label].push(cell));
  const members = cells.flatMap((own, label): Member[] => {
    if (own.length < FEWEST_VOXELS) return [];
    const sample = Array.from({ length: 200 }, (_, at) => own[Math.floor((at * own.length) / 200)]);
    const intensities = sample.map((cell) => values[cell]);
    const radiusMm = grid.cellMm * Math.cbrt((3 * own.length) / (4 * Math.PI));
    const voxels = sample.map((cell) => cellToVoxel(grid, cell));
    return [{ label, voxels, radiusMm, isDense: isCt && quantile(intensities, 0.7) > DENSE }];
  });
  return { ...grid, values, labels, members, isCt };
}

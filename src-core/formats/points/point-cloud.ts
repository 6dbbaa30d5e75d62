import { occupancyVolume, planOccupancy } from '../../volume/occupancy';
import { readExactly, type InputFile } from '../files/input-file';
import type { OpenOptions } from '../scan';
import type { ScanEntry, ScanSource } from '../scan-source';
import { checkPointFileSize, parsePoints } from './read-points';

/** A cloud of points opens as an occupancy volume. A given spacing is that of its voxels. */
export function readPointCloud(file: InputFile, { spacing }: OpenOptions): ScanEntry[] {
  checkPointFileSize(file.path, file.size);
  const { pointsMm, warnings } = parsePoints(readExactly(file, 0, file.size), file.path);
  const plan = planOccupancy(pointsMm, file.path, spacing);
  const description = `${pointsMm.length / 3} points`;
  const source: ScanSource = {
    size: plan.size,
    affine: plan.affine,
    format: 'point cloud',
    type: 'uint8',
    slope: 1,
    intercept: 0,
    spacingAssumed: false,
    warnings: [
      ...warnings,
      `Each of the ${description} stands for a ball of radius ${plan.ballMm.toPrecision(3)} mm, so that they join into walls. Coordinates without a unit are taken as millimetres.`,
    ],
    async *read(from, to, place) {
      const { slices } = occupancyVolume(pointsMm, plan);
      for (let k = from; k < to; k++) {
        const slice = place(k);
        slice.set(slices[k]);
        yield slice;
      }
    },
  };
  return [{ summary: { id: '1', description, size: plan.size }, open: () => source }];
}

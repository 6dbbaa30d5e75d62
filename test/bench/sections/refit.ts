import { evolve } from '../../../src-core/pipeline/evolution';
import { latestRegion } from '../../../src-core/pipeline/report';
import { refit } from '../../../src-core/surface/refit/refit';
import { voxelSizeOf } from '../../../src-core/volume/affine';
import { SETTINGS, volumeOf } from '../scans';
import { timed, type Row, type Section } from '../section';

async function refitEach(): Promise<Row[]> {
  const volume = await volumeOf('256³');
  const { surface } = latestRegion(evolve(volume, SETTINGS));
  const rows = [];
  for (const voxels of [0.5, 0.25, 0.1]) {
    const { value, cost } = await timed(() => refit(surface, voxels * voxelSizeOf(volume.affine)).report);
    rows.push({
      'Tolerance (voxels)': String(voxels),
      'Patches before': value.originalPatches,
      'Patches after': value.patches,
      ...cost,
    });
  }
  return rows;
}

export const refitting: Section = {
  title: 'Refit',
  method: 'The surface of the 256³ scan, refitted to one tolerance after another, with the search for crossings.',
  cases: [refitEach],
};

import { statSync } from 'node:fs';
import { exportRegions } from '../../../src-core/formats/export/export-regions';
import { evolve } from '../../../src-core/pipeline/evolution';
import { latestRegion } from '../../../src-core/pipeline/report';
import { SETTINGS, volumeOf } from '../scans';
import { timed, type Row, type Section } from '../section';

const ENDINGS = ['stl', 'obj', 'ply', '3mf', 'glb', 'step', 'iges', 'json', 'nii.gz', 'csv'];

async function writeEach(): Promise<Row[]> {
  const volume = await volumeOf('256³');
  const region = latestRegion(evolve(volume, SETTINGS));
  const rows = [];
  for (const ending of ENDINGS) {
    const { cost } = await timed(() => exportRegions([`out.${ending}`], [region], { volume }));
    rows.push({ Format: `\`.${ending}\``, 'Size (kB)': statSync(`out.${ending}`).size / 1000, ...cost });
  }
  return rows;
}

export const exporting: Section = {
  title: 'Export',
  method:
    'The surface of the 256³ scan at the default chord, written and flushed to the disk, one format after another.',
  cases: [writeEach],
};

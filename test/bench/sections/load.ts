import { openScan } from '../../../src-core/formats/open-scan';
import { LARGE_FORMS } from '../scans';
import { timed, type Section } from '../section';

export const load: Section = {
  title: 'Opening a scan',
  method: '512 x 512 x 300 voxels of 16 bits, 157 MB, from files that the system has cached.',
  cases: Object.entries(LARGE_FORMS).map(([form, path]) => async () => [
    { Format: form, ...(await timed(() => openScan(path))).cost },
  ]),
};

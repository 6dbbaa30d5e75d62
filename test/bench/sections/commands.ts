import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { SCANS } from '../scans';
import { kibToMb, timed, type Section } from '../section';

const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

const RUNS: [keyof typeof SCANS, string][] = [
  ['256³', 'edges -o out.nrrd --threads 1'],
  ['256³', 'edges -o out.nrrd --threads 2'],
  ['512 x 512 x 300', 'edges -o out.nrrd --threads 1'],
  ['512 x 512 x 300', 'edges -o out.nrrd --threads 2'],
  ['128³', 'segment --seed 0,0,0 -o out.stl'],
  ['256³', 'segment --seed 0,0,0 -o out.stl'],
  ['512 x 512 x 300', 'segment --seed 0,0,0 -o out.stl'],
];

export const commands = (root: string): Section => ({
  title: 'Whole commands',
  method:
    'From the start of the process to its end, on a lobed body in a noisy 16-bit scan. A surface always evolves on one thread.',
  cases: RUNS.map(([size, line]) => async () => {
    const args = ['--import', REPORT_PEAK, join(root, 'dist/node/voxform.js'), ...line.split(' '), SCANS[size]];
    const { value: run, ms } = await timed(() => spawnSync(process.execPath, args, { encoding: 'utf8' }));
    if (run.status !== 0) throw new Error(run.stderr);
    const peakKib = Number(run.stdout.trim().split('\n').at(-1));
    return [{ Command: `\`${line}\``, Scan: size, 'Time (ms)': ms, 'Peak (MB)': kibToMb(peakKib) }];
  }),
});

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { openScan } from '../../../src-core/formats/open-scan';
import { Evolution } from '../../../src-core/pipeline/evolution';
import { LATTICE } from '../scans';
import { timed, type Row, type Section } from '../section';

function heldMb(): number {
  setFlagsFromString('--expose-gc');
  // Buffers are released by the collection after the one that finds them unused.
  runInNewContext('gc(); gc()');
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

async function held(): Promise<Row[]> {
  const run = new Evolution((await openScan(LATTICE.path)).volume, LATTICE.settings);
  const beforeMb = heldMb();
  while (!run.finished) run.advance();
  const growthMb = heldMb() - beforeMb;
  const { step, patches } = run.steps.at(-1)!;
  const { ms } = await timed(() => run.previewAt(step - 1));
  return [{ Steps: step, Patches: patches, 'Held (MB)': growthMb, 'Replay (ms)': ms }];
}

export const history: Section = {
  title: 'History',
  method:
    'The memory that the whole evolution in the porous lattice holds, with its final mesh and the bricks of its field, ' +
    'and the time to replay its last inflating step.',
  cases: [held],
};

import { openScan } from '../../../src-core/formats/open-scan';
import { Evolution, evolve } from '../../../src-core/pipeline/evolution';
import { latestRegion } from '../../../src-core/pipeline/report';
import { LATTICE, SETTINGS, volumeOf } from '../scans';
import { timed, type Row, type Section } from '../section';

async function phases(size: '128³' | '256³'): Promise<Row[]> {
  const volume = await volumeOf(size);
  const { value: run, cost: start } = await timed(() => new Evolution(volume, SETTINGS));
  const rows: Record<string, Row> = { start: { Phase: 'Estimate the region', Steps: '', Patches: '', ...start } };
  while (!run.finished) {
    const { value: step, ms, cost } = await timed(() => run.advance());
    const before = rows[step.phase] ?? { Steps: 0, 'Time (ms)': 0 };
    rows[step.phase] = {
      Phase: step.phase === 'inflate' ? 'Inflate' : 'Fit',
      Steps: Number(before.Steps) + 1,
      Patches: step.patches,
      ...cost,
      'Time (ms)': Number(before['Time (ms)']) + ms,
    };
  }
  rows.check = { Phase: 'Check the mesh', ...(await timed(() => latestRegion(run))).cost };
  const totalMs = Object.values(rows).reduce((sum, row) => sum + Number(row['Time (ms)']), 0);
  rows.total = { ...rows.check, Phase: 'All of it', 'Time (ms)': totalMs };
  return Object.values(rows).map((row) => ({ Scan: size, ...row }));
}

export const evolution: Section = {
  title: 'Evolution',
  method:
    'From one seed with no hints, on one thread. The phases come from the one run whose total is the median. The fit includes the search for crossings.',
  endsWithTotal: true,
  cases: [() => phases('128³'), () => phases('256³')],
};

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

async function stepCosts(): Promise<Row[]> {
  evolve(await volumeOf('128³'), SETTINGS);
  const run = new Evolution((await openScan(LATTICE.path)).volume, LATTICE.settings);
  const measured: { moving: number; patches: number; ms: number }[] = [];
  while (!run.finished) {
    const { value: step, ms } = await timed(() => run.advance());
    if (step.phase === 'inflate' && step.movingPatches > 0)
      measured.push({ moving: step.movingPatches, patches: step.patches, ms });
  }
  const doublingOf = ({ moving }: { moving: number }) => Math.floor(Math.log2(moving));
  return [...new Set(measured.map(doublingOf))]
    .sort((a, b) => a - b)
    .map((doubling) => {
      const group = measured.filter((step) => doublingOf(step) === doubling);
      const [moving, patches, ms] = (['moving', 'patches', 'ms'] as const).map((key) =>
        mean(group.map((step) => step[key])),
      );
      return {
        'Moving patches': moving,
        'All patches': patches,
        Steps: group.length,
        'A step (ms)': ms,
        'A moving patch (µs)': (1000 * ms) / moving,
      };
    });
}

export const steps: Section = {
  title: 'The cost of a step',
  method:
    'Means over the inflating steps in a porous 128³ lattice, grouped by doublings of the patches that move. Another run has compiled the code.',
  cases: [stepCosts],
};

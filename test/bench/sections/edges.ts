import { detectEdges } from '../../../src-core/edges/detect-edges';
import { resolveEdgeSettings } from '../../../src-core/edges/settings';
import { emptyWorkspace } from '../../../src-core/edges/workspace';
import { volumeOf } from '../scans';
import { timed, type Row, type Section } from '../section';

const STAGE_OF_KERNEL: Record<string, string> = {
  widen: 'Smoothing',
  convolve: 'Smoothing',
  sobel: 'Gradient',
  suppress: 'Thinning',
};

/** From now on, sums the time that this thread spends in the kernels of each stage. */
function timeKernels(): Map<string, number> {
  const workspace = emptyWorkspace();
  const spentMs = new Map(Object.values(STAGE_OF_KERNEL).map((stage) => [stage, 0]));
  const timers = Object.entries(workspace.kernels)
    .filter(([name]) => name in STAGE_OF_KERNEL)
    .map(([name, kernel]) => [
      name,
      (...values: number[]) => {
        const startMs = performance.now();
        const result = kernel(...values);
        spentMs.set(STAGE_OF_KERNEL[name], spentMs.get(STAGE_OF_KERNEL[name])! + performance.now() - startMs);
        return result;
      },
    ]);
  Object.assign(workspace, { kernels: { ...workspace.kernels, ...Object.fromEntries(timers) } });
  return spentMs;
}

async function stages(): Promise<Row[]> {
  const volume = await volumeOf('512 x 512 x 300');
  const choosing = await timed(() => resolveEdgeSettings(volume));
  const inKernels = timeKernels();
  const { ms, cost } = await timed(() => detectEdges(volume, { ...choosing.value, threads: 1 }));
  const restMs = [...inKernels.values()].reduce((left, spentMs) => left - spentMs, ms);
  const parts = [
    ['Choosing the thresholds', choosing.ms],
    ...inKernels,
    ['Copying voxels, thresholds and hysteresis', restMs],
  ];
  return [
    ...parts.map(([stage, spentMs]) => ({ Stage: stage, Threads: 1, 'Time (ms)': spentMs })),
    { Stage: 'All of it', Threads: 1, ...cost, 'Time (ms)': choosing.ms + ms },
  ];
}

async function onTwoThreads(): Promise<Row[]> {
  const volume = await volumeOf('512 x 512 x 300');
  return [{ Stage: 'All of it', Threads: 2, ...(await timed(() => detectEdges(volume, { threads: 2 }))).cost }];
}

export const edges: Section = {
  title: 'Canny stages',
  method:
    '512 x 512 x 300 in memory, sigma one voxel. The stages run interleaved, so a clock runs around each call of a kernel. They come from the one run whose total is the median, and add up to it.',
  endsWithTotal: true,
  cases: [stages, onTwoThreads],
};

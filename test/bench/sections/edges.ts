import { tilesOf, type Box } from '../../../src-core/edges/box';
import { detectEdges } from '../../../src-core/edges/detect-edges';
import { gradientLayout, gradientPlanes } from '../../../src-core/edges/gradient';
import { maximaPlanes } from '../../../src-core/edges/maxima';
import { resolveEdgeSettings } from '../../../src-core/edges/settings';
import { smoothedPlanes } from '../../../src-core/edges/smooth-box';
import type { EdgeSettings } from '../../../src-core/edges/types';
import { emptyWorkspace } from '../../../src-core/edges/workspace';
import type { Volume } from '../../../src-core/volume/volume';
import { volumeOf } from '../scans';
import { timed, type Section } from '../section';

type Stage = (volume: Volume, settings: EdgeSettings) => unknown;

/** Runs a stream of planes over every tile, and keeps none of them. */
const streamed =
  (start: (volume: Volume, tile: Box, settings: EdgeSettings) => () => unknown): Stage =>
  (volume, settings) => {
    for (const tile of tilesOf({ origin: [0, 0, 0], size: volume.size })) {
      const next = start(volume, tile, settings);
      for (let z = 0; z < tile.size[2]; z++) next();
    }
  };

const intoWorkspace = (planes: typeof smoothedPlanes) =>
  streamed((volume, tile, { sigmaMm }) => {
    const workspace = emptyWorkspace();
    const target = workspace.allocate(gradientLayout(tile).planeBytes);
    const next = planes(workspace, volume, tile, sigmaMm);
    return () => next(target);
  });

const STAGES: [string, number, Stage][] = [
  ['Smoothing', 1, intoWorkspace(smoothedPlanes)],
  ['… and gradient', 1, intoWorkspace(gradientPlanes)],
  ['… and thinning', 1, streamed((volume, tile, { sigmaMm, low }) => maximaPlanes(volume, tile, sigmaMm, low))],
  ['… and thresholds and hysteresis', 1, (volume, settings) => detectEdges(volume, { ...settings, threads: 1 })],
  ['All five stages', 2, (volume, settings) => detectEdges(volume, { ...settings, threads: 2 })],
];

export const edges: Section = {
  title: 'Canny stages',
  method:
    '512 x 512 x 300, sigma one voxel. The stages run interleaved, so each row of one thread includes the stages above it.',
  cases: [
    async () => {
      const volume = await volumeOf('512 x 512 x 300');
      return [
        {
          Stage: 'Choosing the thresholds (apart)',
          Threads: 1,
          ...(await timed(() => resolveEdgeSettings(volume))).cost,
        },
      ];
    },
    ...STAGES.map(([name, threads, stage]) => async () => {
      const volume = await volumeOf('512 x 512 x 300');
      const settings = resolveEdgeSettings(volume);
      return [{ Stage: name, Threads: threads, ...(await timed(() => stage(volume, settings))).cost }];
    }),
  ],
};

import { expect, test, vi } from 'vitest';
import { tilesOf } from '../../../src-core/edges/box';
import edgesJob from '../../../src-core/edges/edges.job';
import { Team } from '../../../src-core/threads/team';
import { createVolume } from '../../../src-core/volume/volume';
import { noiseVolume } from '../edges/noise-volume';

vi.mock('node:worker_threads', async (original) =>
  (await import('../../support/built-workers')).withBuiltWorkers(await original()),
);

const volume = noiseVolume([260, 130, 20], [1, 1, 1], 'uint8');
const tiles = tilesOf({ origin: [0, 0, 0], size: volume.size });

function edgeWork() {
  const labels = { origin: [0, 0, 0], size: volume.size, slices: createVolume(volume, 'uint8').slices };
  return { volume, settings: { sigmaMm: 1, low: 5.5, high: 8.5 }, labels };
}

/** The calling thread does nothing until a worker has marked an edge. */
function teamThatWaitsForAWorker(shared, threads) {
  const open = () => ({
    track(tile) {
      while (!shared.labels.slices[10].some(Boolean)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      return edgesJob.open(shared).track(tile);
    },
  });
  return new Team({ name: edgesJob.name, open }, shared, threads);
}

test('threads that race for the tasks give the results of one, in order', () => {
  const [alone, together, fractions] = [edgeWork(), edgeWork(), []];
  const expected = new Team(edgesJob, alone, 1).map('track', tiles);
  expect(teamThatWaitsForAWorker(together, 3).map('track', tiles, (done) => fractions.push(done))).toEqual(expected);
  expect(Buffer.concat(together.labels.slices).equals(Buffer.concat(alone.labels.slices))).toBe(true);
  expect(fractions).toEqual(tiles.map((_, at) => (at + 1) / tiles.length));
});

test("a worker's error reaches the caller", () => {
  const team = new Team({ name: edgesJob.name, open: () => ({ track: () => {} }) }, edgeWork(), 2);
  // Only a worker reads its tile, and finds none.
  const untilAWorkerJoins = () => {
    for (;;) team.map('track', Array(10_000).fill(null));
  };
  expect(untilAWorkerJoins).toThrow(TypeError);
});

test('progress cancels the work, and the next team has workers again', () => {
  const cancel = () => {
    throw new Error('Cancelled');
  };
  expect(() => new Team(edgesJob, edgeWork(), 2).map('track', tiles, cancel)).toThrow('Cancelled');
  expect(teamThatWaitsForAWorker(edgeWork(), 2).map('track', tiles)).toHaveLength(tiles.length);
});

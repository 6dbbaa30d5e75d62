import { resolve } from 'node:path';
import { Host } from '../../../src-core/host/host';
import { HostClient } from '../../../src-core/host/protocol/client';
import { SCANS, SETTINGS } from '../scans';
import { timed, type Row, type Section } from '../section';

const TRIES = 20;
const PLANES = [
  ['Axial', 2],
  ['Coronal', 1],
  ['Sagittal', 0],
] as const;

async function latencies(): Promise<Row[]> {
  const host = new Host({ send: (message) => client.receive(structuredClone(message)), stateFolder: resolve('state') });
  const client = new HostClient((message) => host.receive(structuredClone(message)));
  const rows: Row[] = [];
  async function measure(action: string, request: (attempt: number) => Promise<unknown>) {
    const tries = [];
    for (let attempt = 0; attempt <= TRIES; attempt++) tries.push(await timed(() => request(attempt)));
    const [first, ...later] = tries.map(({ ms }) => ms);
    later.sort((a, b) => a - b);
    rows.push({
      Action: action,
      'First (ms)': first,
      'Median (ms)': later[TRIES / 2],
      'Slowest (ms)': later[TRIES - 1],
      'Peak (MB)': tries[TRIES].cost['Peak (MB)'],
    });
  }

  await client.request('scan.open', { path: SCANS['512 x 512 x 300'], options: {} });
  const indexOf = (attempt: number) => 100 + 7 * attempt;
  for (const [plane, axis] of PLANES) {
    await measure(`${plane} slice`, (attempt) => client.request('viewer.slice', { axis, index: indexOf(attempt) }));
  }
  for (const [plane, axis] of PLANES) {
    await measure(`${plane} edge preview`, (attempt) =>
      client.request('layers.slice', { axis, index: indexOf(attempt), layer: 'edges', edges: {} }),
    );
  }
  await measure('Axial edge preview at a new sigma, with new thresholds', (attempt) =>
    client.request('layers.slice', { axis: 2, index: 150, layer: 'edges', edges: { sigmaMm: 0.4 + 0.02 * attempt } }),
  );

  const surface = { id: 'a', recipe: { settings: SETTINGS, amendments: [] }, step: 0 };
  const { step: last } = await client.request('evolution.advance', {
    surface,
    mostSteps: 1e6,
    budgetMs: 1e6,
    breakpoints: { events: [] },
  });
  await measure('Scrub to another step', (attempt) =>
    client.request('evolution.frame', {
      surface: { ...surface, step: Math.round(last * (1 - attempt / TRIES)) },
      options: { quick: true },
    }),
  );
  await host.close();
  return rows;
}

export const window: Section = {
  title: 'The window',
  method:
    `From a request to its answer on the 512 x 512 x 300 scan, through the host's workers and one copy of each message; drawing is not included. ` +
    `The first request may have to start a worker, and ${TRIES} more follow it.`,
  cases: [latencies],
};

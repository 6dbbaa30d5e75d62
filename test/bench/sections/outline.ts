import { resolve } from 'node:path';
import { cutRegion } from '../../../renderer/clicks/cut-region';
import { slicePlanes } from '../../../renderer/views/slice/slice-plane';
import { Host } from '../../../src-core/host/host';
import { MOST_READINGS } from '../../../src-core/host/protocol/clicks';
import { HostClient } from '../../../src-core/host/protocol/client';
import type { SketchStage } from '../../../src-core/region/clicks/sketch';
import type { RegionHints } from '../../../src-core/region/types';
import { add, dot, type Vec3 } from '../../../src-core/volume/vec3';
import { timed, type Row, type Section } from '../section';
import { TISSUES, TORSO_PATH } from '../torso';

/** A correction lies this share of the tissue's radius from its middle. */
const [NOT_THIS, THIS_TOO] = [0.7, 1.25];

async function conversation(name: keyof typeof TISSUES, dragged = false): Promise<Row[]> {
  const host = new Host({ send: (message) => client.receive(structuredClone(message)), stateFolder: resolve('state') });
  const client = new HostClient((message) => host.receive(structuredClone(message)));
  const { grid } = await client.request('scan.open', { path: TORSO_PATH, options: {} });
  const warming = await timed(() => client.request('readings.warmUp', {}));

  async function outline(hints: RegionHints, throughMm: Vec3, stage: SketchStage = 'reading') {
    const { region, refusal } = await client.request('readings.sketch', { hints, stage });
    if (refusal) throw new Error(refusal);
    for (const plane of region ? Object.values(slicePlanes(grid)) : [])
      cutRegion(region!, { ...plane, depthMm: dot(throughMm, plane.inward) });
    return region;
  }

  const { centreMm, radiiMm } = TISSUES[name];
  const first = { seedsMm: [centreMm], roughRadiusMm: dragged ? radiiMm[0] : undefined };
  const glimpse = await timed(() => outline(first, centreMm, 'glimpse'));
  const click = await timed(() => outline(first, centreMm));
  const others = await timed(async () => {
    let count = 1;
    while (count < MOST_READINGS && (await outline({ ...first, candidate: count + 1 }, centreMm))) count++;
    return count;
  });
  const [excludedMm, addedMm] = [-NOT_THIS, THIS_TOO].map((share) => add(centreMm, [0, share * radiiMm[1], 0]));
  const less = { ...first, exclusionsMm: [excludedMm] };
  const exclusion = await timed(() => outline(less, excludedMm));
  const more: RegionHints = { ...less, seedsMm: [centreMm, addedMm], clickOrder: ['seed', 'exclusion', 'seed'] };
  const seed = await timed(() => outline(more, addedMm));
  await host.close();
  return [
    {
      Target: dragged ? `${name}, with a drag` : name,
      'Warm-up (ms)': warming.ms,
      'First outline (ms)': glimpse.ms,
      'Its reading (ms)': click.ms,
      'Rough volume (mL)': (click.value?.volumeMm3 ?? 0) / 1000,
      Readings: others.value,
      'The others (ms)': others.ms,
      'Not this (ms)': exclusion.ms,
      'This too (ms)': seed.ms,
      'Peak (MB)': seed.cost['Peak (MB)'],
    },
  ];
}

export const outline: Section = {
  title: 'From a click to its outline',
  method:
    'On a generated CT of 512 x 512 x 120 voxels and eleven tissues: from the request, through the host’s worker, to the outline’s lines on three slices. ' +
    'The first outline is the network’s guess, and each later time is counted from the one before. ' +
    'Drawing is not included. The window warms the worker up when the scan opens, and each click here is the first after that.',
  cases: [
    () => conversation('liver'),
    () => conversation('liver', true),
    () => conversation('kidney'),
    () => conversation('lesion'),
    () => conversation('aorta'),
  ],
};

import { join, resolve } from 'node:path';
import type { OpenOptions } from '../../formats/scan';
import { SAMPLES } from '../samples/catalogue';
import type { Session } from '../session';
import type { read, writeSample } from '../tasks/opening';
import type { Call } from '../workers/worker-queue';

export const scanServices = (session: Session) => ({
  /** What an empty window offers, and what it should open by itself. `npm start` names a sample. */
  'session.welcome': () => ({
    initialPaths: session.options.initialPaths ?? [],
    initialSample: process.env.VOXFORM_SAMPLE,
    recent: session.recent.list(),
    drafts: session.recovery.orphans(),
    samples: SAMPLES.map(({ id, name, description }) => ({ id, name, description })),
  }),

  /** The open scan stays as it is until the new one has been read whole. A project gives its fingerprint. */
  async 'scan.open'(params: { path: string; options: OpenOptions; fingerprint?: string }, call: Call) {
    const path = resolve(params.path);
    const { scan, summary } = await session.runOnce<typeof read>('opening.read', { ...params, path }, call);
    const isForProject = params.fingerprint !== undefined;
    session.setScan(scan, isForProject ? session.awaitingScan : undefined);
    session.awaitingScan = undefined;
    if (!isForProject) session.remember(path);
    return summary;
  },

  'scan.close': () => session.setScan(undefined),

  'sample.write': ({ id }: { id: string }, call: Call) =>
    session.runOnce<typeof writeSample>(
      'opening.writeSample',
      { id, folder: join(session.options.stateFolder, 'samples') },
      call,
    ),

  'surface.release': ({ id }: { id: string }) => session.workers.release(id),
});

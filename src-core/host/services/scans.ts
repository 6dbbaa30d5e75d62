import { join, resolve } from 'node:path';
import { volumeLimitBytes } from '../../formats/limits';
import type { OpenOptions } from '../../formats/scan';
import { collectGarbage } from '../collect-garbage';
import { FIRST_SCAN } from '../protocol/project';
import { SAMPLES } from '../samples/catalogue';
import type { Session } from '../session';
import type { read, writeSample } from '../tasks/opening';
import { inWindowWords } from '../window-wording';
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

  /**
   * What is open stays as it is until the new scan has been read whole. With an `id` the scan joins the others, or
   * takes the place of one. A project gives its scans' fingerprints.
   */
  async 'scan.open'(
    { id, ...params }: { path: string; options: OpenOptions; fingerprint?: string; id?: string },
    call: Call,
  ) {
    const path = resolve(params.path);
    const { scan, summary } = await session.runOnce<typeof read>('opening.read', { ...params, path }, call);
    const isForProject = params.fingerprint !== undefined;
    if (id === undefined) {
      const scans = new Map(isForProject ? session.awaitingFirst : []).set(FIRST_SCAN, scan);
      void session.setScans(scans, isForProject ? session.awaitingScan : undefined);
      session.awaitingScan = undefined;
      session.awaitingFirst.clear();
    } else if (isForProject) session.awaitingFirst.set(id, scan);
    else void session.workers.setScan(id, scan);
    if (!isForProject) session.remember(path);
    return { ...summary, warnings: summary.warnings.map(inWindowWords), limitBytes: volumeLimitBytes() };
  },

  /** Without an id, all of them. */
  async 'scan.close'(params?: { id: string }) {
    await (params ? session.workers.setScan(params.id, undefined) : session.setScans());
    collectGarbage();
  },

  'sample.write': ({ id }: { id: string }, call: Call) =>
    session.runOnce<typeof writeSample>(
      'opening.writeSample',
      { id, folder: join(session.options.stateFolder, 'samples') },
      call,
    ),

  'surface.release': ({ id }: { id: string }) => session.workers.release(id),
});

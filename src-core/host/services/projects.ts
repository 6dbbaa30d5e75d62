import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { join, parse, relative } from 'node:path';
import { InputError } from '../../errors';
import { checkWritable } from '../../formats/write-whole';
import { scansOf, type Project, type ScanReference } from '../protocol/project';
import type { Session } from '../session';
import type { read } from '../tasks/projects';
import { valueOf } from '../workers/job';
import type { Call } from '../workers/worker-queue';

const withScanState = (project: Project) => ({
  project,
  missingPaths: scansOf(project).flatMap(({ path }) => (existsSync(path) ? [] : [path])),
});

/** A browser gives a dropped scan's content but not its place, so a project on it needs a copy of its own. */
async function copyBeside(projectPath: string, upload: string): Promise<string> {
  const { dir, name } = parse(projectPath);
  let copy = join(dir, `${name} scan`);
  for (let attempt = 2; existsSync(copy); attempt++) copy = join(dir, `${name} scan ${attempt}`);
  try {
    await cp(upload, copy, { recursive: true });
  } catch (error) {
    await rm(copy, { recursive: true, force: true });
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError('unwritable', `Cannot copy the scan to ${copy} (${code}). Choose another place.`);
  }
  return copy;
}

export const projectServices = (session: Session) => ({
  async 'project.read'({ path }: { path: string }, call: Call) {
    const { project, results } = await session.runOnce<typeof read>('projects.read', { path }, call);
    session.awaitingScan = results;
    session.awaitingFirst.clear();
    session.remember(path);
    return { ...withScanState(project), uploaded: session.recovery.scratchFolderOf(path) !== undefined };
  },

  /** Gives the scans' paths as saved, which differ where an uploaded scan was copied. */
  async 'project.save'({ path, project }: { path: string; project: Project }, call: Call) {
    checkWritable(path);
    const copies = new Map<string, string>();
    for (const scan of scansOf(project)) {
      const upload = session.recovery.scratchFolderOf(scan.path);
      if (upload && !copies.has(upload)) copies.set(upload, await copyBeside(path, upload));
    }
    function kept<Reference extends ScanReference>(scan: Reference): Reference {
      const upload = session.recovery.scratchFolderOf(scan.path);
      return upload ? { ...scan, path: join(copies.get(upload)!, relative(upload, scan.path)) } : scan;
    }
    const saved = { ...project, scan: kept(project.scan), otherScans: project.otherScans?.map(kept) };
    const params = { path, project: saved };
    valueOf(await session.workers.run({ name: 'projects.write', params }, call));
    session.remember(path);
    return { scanPaths: scansOf(saved).map((each) => each.path) };
  },

  'draft.keep': ({ project }: { project: Project }) => session.recovery.keep(project),
  /** Without an id, this window's own draft. */
  'draft.discard': ({ id }: { id?: string }) => session.recovery.discard(id),
  'draft.read': ({ id }: { id: string }) => withScanState(session.recovery.read(id)),
  'draft.adopt': ({ id }: { id: string }) => session.recovery.adopt(id),
});

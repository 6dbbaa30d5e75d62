import { existsSync } from 'node:fs';
import { InputError } from '../../errors';
import { evolve, type Evolution } from '../../evolution/evolution';
import { openScan } from '../../formats/open-scan';
import type { Scan } from '../../formats/scan';
import type { Progress } from '../../progress';
import { replayWarning } from '../protocol/replay-warning';
import { checkFingerprint } from './fingerprint';
import { readProject } from './project-file';

export interface ReproducedSurface {
  readonly name: string;
  readonly colour: string;
  /** Its last step is the one that was saved. */
  readonly evolution: Evolution;
  /** Besides those of the evolution. */
  readonly warnings: readonly string[];
}

/** Each surface of a project at the step that was saved. One that has seeds and was never run is run to its end. */
export async function reproduceProject(
  path: string,
  progress?: Progress,
): Promise<{ scan: Scan; scanPath: string; surfaces: ReproducedSurface[] }> {
  const project = readProject(path);
  const entries = project.surfaces.filter(({ run, settings }) => run || settings.seedsMm.length > 0);
  if (entries.length === 0) {
    throw new InputError('no-seed', `${path} holds no seed. Open it in Voxform, click inside a region and save it.`);
  }
  if (!existsSync(project.scan.path)) {
    throw new InputError(
      'moved-scan',
      `The scan of ${path} is no longer at ${project.scan.path}. Put it beside the project, or open the project in Voxform and point to it.`,
    );
  }
  const scan = await openScan(project.scan.path, project.scan.options, progress);
  checkFingerprint(scan.volume, project.scan.fingerprint, project.scan.path);
  const surfaces = entries.map((entry) => {
    const { name, colour, settings, run } = entry;
    const options = { amendments: run?.amendments, maxSteps: run?.step, progress };
    const evolution = evolve(scan.volume, run?.settings ?? settings, options);
    return { name, colour, evolution, warnings: replayWarning(entry, evolution.steps) };
  });
  return { scan, scanPath: project.scan.path, surfaces };
}

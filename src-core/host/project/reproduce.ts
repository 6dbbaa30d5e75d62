import { existsSync } from 'node:fs';
import { InputError } from '../../errors';
import type { Region } from '../../formats/export/region';
import type { Scan } from '../../formats/open-scan';
import { evolve, type Evolution } from '../../pipeline/evolution';
import { latestRegion } from '../../pipeline/report';
import { hasSource } from '../../pipeline/settings';
import type { Progress } from '../../progress';
import type { Volume } from '../../volume/volume';
import type { History } from '../protocol/evolution';
import { FIRST_SCAN, scanIdOf, scansOf, type ScanReference, type SurfaceEntry } from '../protocol/project';
import { readProject } from './project-file';
import { reopenScan } from './reopen-scan';
import { arrivesAt, isOfEarlierMethod, regionOf, type Result } from './result';

const DEPARTED =
  'A replay does not arrive at the surface stored in the project, which is the one used. ' +
  'To take the replay, inflate the surface again in the window, or remove "result" from its "run".';
const OTHER_STEPS =
  'An earlier release made the stored surface. The steps are those that this one takes from the same seeds and hints.';

export interface ReproducedSurface {
  readonly region: Region;
  /** Up to the region's step. */
  readonly history: History;
  /** The replay, unless it went another way than the stored surface. */
  readonly evolution?: Evolution;
}

export interface ProjectSurface extends ReproducedSurface {
  readonly entry: SurfaceEntry;
  readonly scan: Scan;
}

export interface ReproduceOptions {
  readonly chordMm?: number;
  /** Run an evolution even for a surface of an earlier method, which is otherwise taken as it is stored. */
  readonly everyStep?: boolean;
  readonly progress?: Progress;
}

function reproduce(
  volume: Volume,
  entry: SurfaceEntry,
  stored: Result | undefined,
  options: ReproduceOptions,
): ReproducedSurface {
  const { name, colour, label, settings, run } = entry;
  const { chordMm, progress } = options;
  function asStored(result: Result, warnings: readonly string[]): ReproducedSurface {
    const step = run?.step ?? 0;
    const steps = result.history.steps.slice(0, step + 1);
    const converged = result.history.converged && steps.length === result.history.steps.length;
    return {
      region: { ...regionOf(result, step, volume, chordMm), name, colour, label },
      history: { steps, finished: converged, converged, warnings: [...result.history.warnings, ...warnings] },
    };
  }
  if (stored && isOfEarlierMethod(stored)) {
    if (!options.everyStep) return asStored(stored, []);
    return {
      ...asStored(stored, [OTHER_STEPS]),
      evolution: evolve(volume, (run?.amendments.at(-1) ?? run)?.settings ?? settings, { progress }),
    };
  }
  try {
    const evolution = evolve(volume, run?.settings ?? settings, {
      amendments: run?.amendments,
      maxSteps: run?.step,
      progress,
    });
    if (!run || !stored || arrivesAt(evolution, run.step, stored)) {
      return { region: latestRegion(evolution, chordMm, { name, colour, label }), history: evolution, evolution };
    }
  } catch (error) {
    // Today's method may refuse what an earlier one took.
    if (!stored || !(error instanceof InputError)) throw error;
  }
  return asStored(stored, [DEPARTED]);
}

async function openScanOf(projectPath: string, { path, options, fingerprint }: ScanReference, progress?: Progress) {
  if (!existsSync(path)) {
    throw new InputError(
      'moved-scan',
      `The scan of ${projectPath} is no longer at ${path}. Put it beside the project, or open the project in Voxform and point to it.`,
    );
  }
  return reopenScan({ path, options, fingerprint }, progress);
}

/** Each surface of a project at the step that was saved. One that has seeds and was never run is run to its end. */
export async function reproduceProject(
  path: string,
  options: ReproduceOptions = {},
): Promise<{ scan: Scan; scanPaths: string[]; surfaces: ProjectSurface[] }> {
  const { project, results } = readProject(path);
  const entries = project.surfaces.filter(({ run, settings }) => run || hasSource(settings));
  if (entries.length === 0) {
    throw new InputError('no-seed', `${path} holds no seed. Open it in Voxform, click inside a region and save it.`);
  }
  const { scan } = await openScanOf(path, project.scan, options.progress);
  const warnings = [...scan.warnings];
  const scans = new Map([[FIRST_SCAN, scan]]);
  for (const other of project.otherScans ?? []) {
    if (!entries.some((entry) => entry.scan === other.id)) continue;
    const reopened = await openScanOf(path, other, options.progress);
    scans.set(other.id, reopened.scan);
    warnings.push(...reopened.changes);
  }
  const surfaces = entries.map((entry) => {
    const own = scans.get(scanIdOf(entry))!;
    return { entry, scan: own, ...reproduce(own.volume, entry, results.get(entry.id), options) };
  });
  return { scan: { ...scan, warnings }, scanPaths: scansOf(project).map((each) => each.path), surfaces };
}

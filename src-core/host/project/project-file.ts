import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep, win32 } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors';
import { writeWhole } from '../../formats/write-whole';
import type { Project, SurfaceEntry } from '../protocol/project';
import { migrated, VERSION } from './migrate';
import type { Result } from './result';
import { projectSchema } from './schema';

const FORMAT = 'voxform';
const header = z.looseObject({ format: z.literal(FORMAT), version: z.int().positive() });

/** The stored surfaces, by their ids. They stay with the host, since the window needs only their triangles. */
export type Results = ReadonlyMap<string, Result>;

function readJson(path: string): unknown {
  try {
    // TextDecoder drops the byte order mark that some editors add.
    return JSON.parse(new TextDecoder().decode(readFileSync(path)));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) return undefined;
    const cause = code === 'ENOENT' ? 'there is no such file' : `the system reports ${code}`;
    throw new InputError('unreadable-project', `Cannot open ${path}: ${cause}. Check its name and permissions.`);
  }
}

/** The path of a scan or a nominal is the first that exists of: relative to the project, as saved, and beside the project. */
function located<Saved extends { path: string; relativePath?: string }>(folder: string, saved: Saved) {
  const { relativePath, ...scan } = saved;
  const places = [relativePath ?? scan.path, scan.path, win32.basename(scan.path)].map((each) => resolve(folder, each));
  return { ...scan, path: places.find((place) => existsSync(place)) ?? scan.path };
}

function withNominalFile<Entry extends Pick<SurfaceEntry, 'inspection'>>(
  surface: Entry,
  change: (file: { path: string }) => { path: string },
): Entry {
  const { inspection } = surface;
  if (!inspection?.deviation || !('path' in inspection.deviation.nominal)) return surface;
  const deviation = { ...inspection.deviation, nominal: change(inspection.deviation.nominal) };
  return { ...surface, inspection: { ...inspection, deviation } };
}

export function readProject(path: string): { project: Project; results: Results } {
  const { data: file } = header.safeParse(readJson(path));
  if (!file) {
    throw new InputError('bad-project', `${path} is not a Voxform project, or is cut short. Open another copy of it.`);
  }
  if (file.version > VERSION) {
    throw new InputError(
      'newer-project',
      `${path} was saved by a newer Voxform (project version ${file.version}; this one reads up to ${VERSION}). Update Voxform to open it.`,
    );
  }
  const { data: saved, error } = projectSchema.safeParse(file);
  if (!saved) {
    const [{ path: field, message }] = error.issues;
    throw new InputError(
      'bad-project',
      `${path} is damaged at ${field.join('.')} (${message}). Correct that entry, or open another copy.`,
    );
  }
  const data = migrated(saved, file.version);
  const folder = dirname(resolve(path));
  const results = new Map<string, Result>();
  const surfaces = data.surfaces.map((saved) => {
    const surface = withNominalFile(saved, (nominal) => located(folder, nominal));
    if (!surface.run?.result) return surface;
    const { result, ...run } = surface.run;
    results.set(surface.id, result);
    return { ...surface, run: { ...run, storedStep: run.step } };
  });
  const otherScans = data.otherScans?.map((each) => located(folder, each));
  return { project: { ...data, surfaces, scan: located(folder, data.scan), otherScans }, results };
}

export function writeProject(path: string, project: Project, results?: Results): void {
  const placed = <File extends { path: string }>(file: File) => ({
    ...file,
    relativePath: relative(dirname(resolve(path)), file.path).replaceAll(sep, '/') || '.',
  });
  const surfaces = project.surfaces.map((surface) => ({
    ...withNominalFile(surface, placed),
    run: surface.run && { ...surface.run, result: results?.get(surface.id) },
  }));
  // What could not be read back must not replace a good file.
  const checked = projectSchema.parse({
    ...project,
    surfaces,
    scan: placed(project.scan),
    otherScans: project.otherScans?.map(placed),
  });
  writeWhole(path, `${JSON.stringify({ format: FORMAT, version: VERSION, ...checked }, null, 2)}\n`);
}

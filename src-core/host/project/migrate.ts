import type { z } from 'zod';
import type { projectSchema } from './schema';

type SavedProject = z.infer<typeof projectSchema>;

/** Version 2 only adds fields. But the surfaces that version 1 stores are those of method 1, and must say so. */
function fromVersion1(project: SavedProject): SavedProject {
  const surfaces = project.surfaces.map((surface) => {
    const { run } = surface;
    return run?.result ? { ...surface, run: { ...run, result: { ...run.result, method: 1 } } } : surface;
  });
  return { ...project, surfaces };
}

/** Entry n takes a project from version n + 1 to the next. */
const MIGRATIONS = [fromVersion1];

export const VERSION = MIGRATIONS.length + 1;

/** A project of any version so far, as today's version would have saved it. */
export function migrated(project: SavedProject, version: number): SavedProject {
  return MIGRATIONS.slice(version - 1).reduce((older, migrate) => migrate(older), project);
}

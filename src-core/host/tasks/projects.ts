import { readProject, writeProject } from '../project/project-file';
import type { Project } from '../protocol/project';
import type { TaskContext } from './context';

export const read = ({ path }: { path: string }) => readProject(path);

/** Stores the surface of each run's step with the project. */
export function write({ path, project }: { path: string; project: Project }, context: TaskContext): void {
  const results = project.surfaces.flatMap(({ id, scan, run }, at) => {
    context.progress('Saving', at / project.surfaces.length);
    return run
      ? [[id, context.result({ id, scan, recipe: run, step: run.step, storedStep: run.storedStep })] as const]
      : [];
  });
  writeProject(path, project, new Map(results));
}

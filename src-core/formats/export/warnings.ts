import { findCrossings } from '../../mesh/crossings';
import type { TriangleMesh } from '../../mesh/types';
import type { Region } from './region';

function joined(meshes: readonly TriangleMesh[]): TriangleMesh {
  const total = (key: keyof TriangleMesh) => meshes.reduce((sum, mesh) => sum + mesh[key].length, 0);
  const [positionsMm, triangles] = [new Float64Array(total('positionsMm')), new Uint32Array(total('triangles'))];
  let [coordinates, corners] = [0, 0];
  for (const mesh of meshes) {
    positionsMm.set(mesh.positionsMm, coordinates);
    for (const vertex of mesh.triangles) triangles[corners++] = vertex + coordinates / 3;
    coordinates += mesh.positionsMm.length;
  }
  return { positionsMm, triangles };
}

/** Whether surfaces that are each a valid solid pass through one another. */
export function crossOneAnother(regions: readonly Region[]): boolean {
  const eachValid = regions.every(({ mesh }) => mesh.check.valid);
  return regions.length > 1 && eachValid && findCrossings(joined(regions.map(({ mesh }) => mesh))).length > 0;
}

export const refitWarnings = (regions: readonly Region[]): string[] =>
  regions.flatMap(({ name, refit }) =>
    refit && refit.patches === refit.originalPatches
      ? [`${name} keeps its ${refit.patches} patches: no fewer were found within ${refit.toleranceMm} mm.`]
      : [],
  );

/** What does not stop an export, and yet the user would want to know before passing its files on. */
export function exportWarnings(regions: readonly Region[]): string[] {
  const unfinished = regions.flatMap(({ name, unfinishedAtStep: step }) =>
    step === undefined ? [] : [`${name} is not finished: it is taken at step ${step}, which is not its last.`],
  );
  const crossing = 'The surfaces cross one another. Each is a valid solid, but one STL or PLY of them all is not.';
  return [...unfinished, ...refitWarnings(regions), ...(crossOneAnother(regions) ? [crossing] : [])];
}

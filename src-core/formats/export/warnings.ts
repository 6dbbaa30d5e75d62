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

/** What does not stop an export, and yet the user would want to know before passing its files on. */
export function exportWarnings(regions: readonly Region[]): string[] {
  const warnings = regions.flatMap(({ name, refit }) =>
    refit && refit.patches === refit.originalPatches
      ? [`${name} keeps its ${refit.patches} patches: no fewer were found within ${refit.toleranceMm} mm.`]
      : [],
  );
  const eachValid = regions.every(({ mesh }) => mesh.check.valid);
  if (regions.length > 1 && eachValid && findCrossings(joined(regions.map(({ mesh }) => mesh))).length > 0) {
    warnings.push('The surfaces cross one another. Each is a valid solid, but one STL or PLY of them all is not.');
  }
  return warnings;
}

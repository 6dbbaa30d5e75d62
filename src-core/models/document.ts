import { pointAt } from '../volume/vec3';
import type { Chart } from './atlas/chart';
import { ROUNDING } from './atlas/weight';
import type { ModelState } from './types';

export function atlasDocument(charts: readonly Chart[], toleranceMm: number): object {
  return { kind: 'atlas', space: 'LPS', toleranceMm, rounding: ROUNDING, charts };
}

/** What a model adds to the JSON file of its patches. It is in LPS whatever the space of those. */
export function modelDocument({ shape }: ModelState): object {
  if (shape.kind === 'atlas')
    return atlasDocument(
      shape.charts.map(({ chart }) => chart),
      shape.toleranceMm,
    );
  const { positionsMm, corners } = shape.controlMesh;
  return {
    kind: 'gbbs',
    space: 'LPS',
    controlPointsMm: Array.from({ length: positionsMm.length / 3 }, (_, vertex) => pointAt(positionsMm, vertex)),
    quads: Array.from({ length: corners.length / 4 }, (_, quad) => [...corners.subarray(4 * quad, 4 * quad + 4)]),
  };
}

import { nestShells } from '../mesh/nesting';
import type { Tessellation } from './types';

/** One connected piece of material, as the patches of its outer shell and of each cavity's. */
export interface Body {
  readonly outer: readonly number[];
  readonly cavities: readonly (readonly number[])[];
}

/** Groups the patches behind a valid tessellation. An island inside a cavity is a body of its own. */
export function findBodies(tessellation: Tessellation): Body[] {
  const { shellOfVertex, enclosing } = nestShells(tessellation);
  const patchesOfShell = enclosing.map(() => new Set<number>());
  tessellation.patchOfTriangle.forEach((patch, triangle) =>
    patchesOfShell[shellOfVertex[tessellation.triangles[3 * triangle]]].add(patch),
  );
  const bodies = patchesOfShell.map((patches) => ({ outer: [...patches], cavities: new Array<number[]>() }));
  enclosing.forEach((outside, shell) => {
    const parent = outside.find((other) => enclosing[other].length === outside.length - 1);
    if (parent !== undefined) bodies[parent].cavities.push(bodies[shell].outer);
  });
  return bodies.filter((_, shell) => enclosing[shell].length % 2 === 0);
}

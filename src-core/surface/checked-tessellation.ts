import { InputError } from '../errors';
import { checkMesh, type Checked } from '../mesh/check-mesh';
import { cellCount, MOST_DIVISIONS, planDivisions } from './divisions';
import { CrossingSearch, repairCrossings, withNeighboursInSpace } from './repair-crossings';
import { roundedMesh } from './tessellate';
import type { BezierSurface, Tessellation } from './types';

/** Each round takes half as many parts again, so the last has under a fiftieth of the chord error. */
const REFINING_ROUNDS = 5;
/** Few and gentle, so that only a pleat smaller than its patch is removed. A larger fold stays, and is refused. */
const IRONING_ROUNDS = 8;
const NARROW_ROUNDS = 3;
const IRONING_SHARE = 0.5;

/** Checking so many takes several gigabytes, and an STL of them is one more. */
const MOST_TRIANGLES = 20e6;

interface Meshed {
  readonly surface: BezierSurface;
  readonly mesh: Checked<Tessellation>;
}

function divideFiner(divisions: Uint8Array, patches: Set<number>): void {
  for (const at of [...patches].flatMap((patch) => [2 * patch, 2 * patch + 1])) {
    divisions[at] = Math.min(Math.ceil(1.5 * divisions[at]), MOST_DIVISIONS);
  }
}

/** Whether every crossing lies within one patch, or between two that touch. */
function arePleats({ patches }: BezierSurface, pairs: Uint32Array): boolean {
  const netOf = (at: number) => patches.subarray(16 * pairs[at], 16 * pairs[at] + 16);
  return pairs.every((_, at) => netOf(at).some((point) => netOf(at ^ 1).includes(point)));
}

/** Draws the control points of some patches towards the mean of their neighbours in the nets. */
function ironed({ pointsMm, patches }: BezierSurface, chosen: Set<number>): BezierSurface {
  const neighbours = new Map<number, Set<number>>();
  for (const patch of chosen) {
    for (const point of patches.subarray(16 * patch, 16 * patch + 16)) neighbours.set(point, new Set());
  }
  patches.forEach((point, slot) => {
    const found = neighbours.get(point);
    if (!found) return;
    const [row, column] = [(slot >> 2) & 3, slot & 3];
    for (const step of [row > 0 && -4, row < 3 && 4, column > 0 && -1, column < 3 && 1]) {
      if (step) found.add(patches[slot + step]);
    }
  });
  const moved = pointsMm.slice();
  for (const [point, others] of neighbours) {
    for (const other of others) {
      for (let c = 0; c < 3; c++) {
        moved[3 * point + c] += (IRONING_SHARE * (pointsMm[3 * other + c] - pointsMm[3 * point + c])) / others.size;
      }
    }
  }
  return { pointsMm: moved, patches };
}

function meshed(given: BezierSurface, chordMm: number, rounds: number): Meshed {
  const divisions = planDivisions(given, chordMm);
  if (2 * cellCount(divisions) > MOST_TRIANGLES) {
    throw new InputError(
      'chord-too-small',
      `A chord of ${chordMm} mm needs more than ${MOST_TRIANGLES / 1e6} million triangles. Give a larger chord.`,
    );
  }
  let surface = given;
  const repaired = repairCrossings(given, new CrossingSearch({ divisions }), ({ patches: pairs }, round) => {
    const ironings = round - REFINING_ROUNDS;
    if (round === rounds || (ironings >= 0 && !arePleats(surface, pairs))) return undefined;
    // A pleat that outlasts the first rounds is held by the patches around it.
    const crossing = new Set(ironings < NARROW_ROUNDS ? pairs : withNeighboursInSpace(surface, pairs));
    if (ironings < 0) divideFiner(divisions, crossing);
    for (let pass = 0; pass <= ironings; pass++) surface = ironed(surface, crossing);
    return surface;
  });
  if (repaired) return { surface, mesh: checkMesh(repaired.mesh, true) };
  return { surface: given, mesh: checkMesh(roundedMesh(given, divisions), false) };
}

/** The triangles of two sheets that are nearer than the chord may cross; there the patches are divided more finely. */
export function tessellateChecked(surface: BezierSurface, chordMm: number): Checked<Tessellation> {
  return meshed(surface, chordMm, REFINING_ROUNDS).mesh;
}

/** The same, and the pleats that lay between the vertices of a coarser mesh are smoothed out of the patches. */
export function tessellateIroned(surface: BezierSurface, chordMm: number): Meshed {
  return meshed(surface, chordMm, REFINING_ROUNDS + IRONING_ROUNDS);
}

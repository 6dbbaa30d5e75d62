import { add, normalize, scale, type Vec3 } from '../volume/vec3';
import { cellsBeside, FREE, TAKEN, type Flood } from './flood';
import { spreadSample } from './statistics';
import { cellToVoxel, perAxis, sampleCells, stridesOf, type CellImage } from './cell-grid';

export interface Sample {
  readonly voxel: Vec3;
  readonly value: number;
}

/** A place on a region's boundary, and the intensities on either side of it. */
export interface EdgeSample {
  readonly voxel: Vec3;
  readonly inner: number;
  readonly outer: number;
}

const MOST_SAMPLES = 600;
/** Lengths are in steps of half a cell. An edge may lie this far from the boundary... */
const STEPS_INWARD = 3;
const STEPS_OUTWARD = 4;
/** ...and its plateaus this far from its steepest place. */
const STEPS_TO_PLATEAU = 8;
/** An edge has ended where its slope has fallen to this share: 2 sigma out, with 2% of the step left. */
const FOOT_SHARE = 0.15;

/** Reads the steepest edge near places all over a region's boundary. Lesser steps are left out. */
export function sampleEdges(survey: CellImage, { cells, state }: Flood, leastStep: number): EdgeSample[] {
  return spreadSample(cellsBeside(survey, cells, state, FREE), MOST_SAMPLES).flatMap((cell) => {
    const start = cellToVoxel(survey, cell);
    const normal = outwardNormal(survey, state, cell);
    const outward = perAxis((axis) => (normal[axis] * survey.step[axis] * survey.cellMm) / survey.sidesMm[axis] / 2);
    const valueAt = (at: number) =>
      sampleCells(
        survey,
        survey.values,
        start[0] + at * outward[0],
        start[1] + at * outward[1],
        start[2] + at * outward[2],
      );
    const slopeAt = (at: number) => valueAt(at + 1) - valueAt(at - 1);
    let peak = 0;
    let steepest = 0;
    for (let at = -STEPS_INWARD; at <= STEPS_OUTWARD; at++) {
      const slope = slopeAt(at);
      if (Math.abs(slope) > Math.abs(steepest)) [peak, steepest] = [at, slope];
    }
    const plateau = (way: number) => {
      let at = peak;
      while (Math.abs(at - peak) < STEPS_TO_PLATEAU && slopeAt(at) / steepest > FOOT_SHARE) at += way;
      return valueAt(at);
    };
    const edge = { voxel: add(start, scale(outward, peak)), inner: plateau(-1), outer: plateau(1) };
    return Math.abs(edge.outer - edge.inner) > leastStep ? [edge] : [];
  });
}

/** Away from the taken cells among the 26 neighbours. */
function outwardNormal(survey: CellImage, state: Uint8Array, cell: number): Vec3 {
  const [, row, layer] = stridesOf(survey);
  const away = [0, 0, 0];
  for (let z = -1; z <= 1; z++) {
    for (let y = -1; y <= 1; y++) {
      for (let x = -1; x <= 1; x++) {
        if (state[cell + x + row * y + layer * z] !== TAKEN) continue;
        away[0] -= x;
        away[1] -= y;
        away[2] -= z;
      }
    }
  }
  return normalize(perAxis((axis) => away[axis] / survey.sidesMm[axis]));
}

import { add, normalize, scale, type Vec3 } from '../volume/vec3';
import { borderOf, TAKEN, type Flood } from './flood';
import { spreadSample } from './statistics';
import { cellToVoxel, perAxis, sampleAlong, stridesOf, type CellImage } from './cell-grid';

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
export function sampleEdges(survey: CellImage, flood: Flood, leastStep: number): EdgeSample[] {
  return spreadSample(borderOf(survey, flood), MOST_SAMPLES)
    .map((cell) => edgeNear(survey, flood.state, cell))
    .filter(({ inner, outer }) => Math.abs(outer - inner) > leastStep);
}

/** The values along one normal, as far as an edge's plateaus and their slopes can lie. */
const FIRST_STEP = -(STEPS_INWARD + STEPS_TO_PLATEAU);
const profile = new Float64Array(STEPS_OUTWARD + STEPS_TO_PLATEAU - FIRST_STEP + 1);
const slopeAt = (at: number) => profile[at - FIRST_STEP + 1] - profile[at - FIRST_STEP - 1];

function edgeNear(survey: CellImage, state: Uint8Array, cell: number): EdgeSample {
  const start = cellToVoxel(survey, cell);
  const normal = outwardNormal(survey, state, cell);
  const outward = perAxis((axis) => (normal[axis] * survey.step[axis] * survey.cellMm) / survey.sidesMm[axis] / 2);
  sampleAlong(survey, start, outward, FIRST_STEP, profile);
  let peak = 0;
  let steepest = 0;
  for (let at = -STEPS_INWARD; at <= STEPS_OUTWARD; at++) {
    if (Math.abs(slopeAt(at)) <= Math.abs(steepest)) continue;
    peak = at;
    steepest = slopeAt(at);
  }
  const plateau = (way: number) => {
    let at = peak;
    while (Math.abs(at - peak) < STEPS_TO_PLATEAU && slopeAt(at) / steepest > FOOT_SHARE) at += way;
    return profile[at - FIRST_STEP];
  };
  return { voxel: add(start, scale(outward, peak)), inner: plateau(-1), outer: plateau(1) };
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

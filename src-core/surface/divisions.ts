import { createNet, cubicWeights, gatherNet, transformNet } from '../bezier/bicubic';
import { patchCount, type BezierSurface } from './types';

/** Bounds the triangles of one patch where the chord is absurdly small. */
export const MOST_DIVISIONS = 255;

/** Curvature is probed at the middles of a patch's thirds: a triangle's error averages it over the triangle. */
const PROBES = [1 / 6, 1 / 2, 5 / 6];
const [VALUES, SLOPES, BENDS] = [0, 1, 2].map((order) => cubicWeights(PROBES, order));
/** Below this cosine between Su and Sv, either diagonal of a cell may be the shorter. */
const LEAST_SKEW = 0.1;

const [su, sv, suu, suv, svv] = [0, 1, 2, 3, 4].map(() => new Float64Array(27));
/** For each probe: L, M and N of the second fundamental form over 8 chords, and the sign of the skew, or 0. */
const forms = new Float64Array(36);
const net = createNet();

const dotAt = (a: Float64Array, at: number, x: number, y: number, z: number) =>
  a[at] * x + a[at + 1] * y + a[at + 2] * z;

function probe(chordMm: number): void {
  transformNet(SLOPES, net, VALUES, su);
  transformNet(VALUES, net, SLOPES, sv);
  transformNet(BENDS, net, VALUES, suu);
  transformNet(SLOPES, net, SLOPES, suv);
  transformNet(VALUES, net, BENDS, svv);
  for (let at = 0, form = 0; at < 27; at += 3, form += 4) {
    const x = su[at + 1] * sv[at + 2] - su[at + 2] * sv[at + 1];
    const y = su[at + 2] * sv[at] - su[at] * sv[at + 2];
    const z = su[at] * sv[at + 1] - su[at + 1] * sv[at];
    const area = Math.sqrt(x * x + y * y + z * z);
    const unit = 1 / (8 * chordMm * area || 1);
    const skew = dotAt(su, at, sv[at], sv[at + 1], sv[at + 2]);
    forms[form] = unit * dotAt(suu, at, x, y, z);
    forms[form + 1] = unit * dotAt(suv, at, x, y, z);
    forms[form + 2] = unit * dotAt(svv, at, x, y, z);
    forms[form + 3] = Math.abs(skew) > LEAST_SKEW * area ? Math.sign(skew) : 0;
  }
}

/**
 * The largest error, in chords, of cells du x dv cut along their shorter diagonal. The middle of an edge (du, dv) lies
 * (L du² + 2M du dv + N dv²) / 8 off the patch, and a triangle's centroid 4/9 of the sum of that over its edges.
 */
function errorOf(partsU: number, partsV: number): number {
  const du = 1 / partsU;
  const dv = 1 / partsV;
  let most = 0;
  for (let form = 0; form < forms.length; form += 4) {
    const alongU = forms[form] * du * du;
    const twist = 2 * forms[form + 1] * du * dv;
    const alongV = forms[form + 2] * dv * dv;
    const sides = alongU + alongV;
    const skew = forms[form + 3] || (twist * sides > 0 ? -1 : 1);
    const diagonal = sides - skew * twist;
    most = Math.max(most, Math.abs(alongU), Math.abs(alongV), Math.abs(diagonal), (4 / 9) * Math.abs(sides + diagonal));
  }
  return most;
}

/** Sets how many parts patch p needs along u and v, at divisions[2p] and [2p + 1], to stay within the chord. */
export function planPatch(surface: BezierSurface, patch: number, chordMm: number, divisions: Uint8Array): void {
  gatherNet(surface.pointsMm, surface.patches, patch, net);
  probe(chordMm);
  let bendU = 1;
  let bendV = 1;
  for (let form = 0; form < forms.length; form += 4) {
    bendU = Math.max(bendU, Math.abs(forms[form]));
    bendV = Math.max(bendV, Math.abs(forms[form + 2]));
  }
  let partsU = Math.ceil(Math.sqrt(bendU));
  let partsV = Math.ceil(Math.sqrt(bendV));
  for (let error = errorOf(partsU, partsV); error > 1 && Math.max(partsU, partsV) < MOST_DIVISIONS;) {
    const finerU = errorOf(partsU + 1, partsV);
    const finerV = errorOf(partsU, partsV + 1);
    // Whichever removes more error for each triangle added; where neither helps, the coarser direction.
    const lead = (error - finerU) * partsU - (error - finerV) * partsV;
    const takesU = Math.min(finerU, finerV) < error ? lead >= 0 : partsU <= partsV;
    if (takesU) partsU++;
    else partsV++;
    error = takesU ? finerU : finerV;
  }
  divisions[2 * patch] = Math.min(partsU, MOST_DIVISIONS);
  divisions[2 * patch + 1] = Math.min(partsV, MOST_DIVISIONS);
}

export function planDivisions(surface: BezierSurface, chordMm: number): Uint8Array {
  const divisions = new Uint8Array(2 * patchCount(surface));
  for (let patch = 0; patch < patchCount(surface); patch++) planPatch(surface, patch, chordMm, divisions);
  return divisions;
}

export function cellCount(divisions: Uint8Array): number {
  let cells = 0;
  for (let at = 0; at < divisions.length; at += 2) cells += divisions[at] * divisions[at + 1];
  return cells;
}

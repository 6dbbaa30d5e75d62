import { allocate, Block, Doubles, results } from '../../kernels/assembly/arrays';
import { clamp } from '../../kernels/assembly/vectors';
import { stiffness, travel } from './field';

/** Stiffness takes at most this share of a stride, so that pressure still drives the tip of a thin branch. */
const MOST_STIFFNESS_SHARE = 0.25;

/** What stiffness adds to a stride: it takes back a part of a sample's bulge, which is its height above its surroundings. */
export function bendingOf(bulgeMm: f64, strideMm: f64): f64 {
  const mostMm = MOST_STIFFNESS_SHARE * strideMm;
  return clamp((-stiffness / (1 + stiffness)) * bulgeMm, -mostMm, mostMm);
}

/**
 * Pressure pushes a sample a stride along its normal. The boundary holds it at the first zero of the level on the way,
 * or draws it back from beyond. The thesis's speed 1 / (1 + edge) never reaches zero, and would cross every boundary in
 * time. A sample without a normal stays.
 */
export function inflatedTravel(x: f64, y: f64, z: f64, nx: f64, ny: f64, nz: f64, strideMm: f64, bendingMm: f64): f64 {
  if (nx == 0 && ny == 0 && nz == 0) return 0;
  const forward = travel(x, y, z, nx, ny, nz, strideMm + bendingMm, 1);
  return forward != 0 ? forward : -travel(x, y, z, -nx, -ny, -nz, strideMm / 2, -1);
}

/** Gives how far each sample goes in one step of inflation, and how much of that is due to stiffness. */
export function inflateSamples(p: Doubles, n: Doubles, bulgesMm: Doubles, strideMm: f64): Block<usize> {
  const count = bulgesMm.length;
  const travels = allocate<f64>(count);
  const bendings = allocate<f64>(count);
  for (let sample = 0, at = 0; sample < count; sample++, at += 3) {
    bendings[sample] = bendingOf(bulgesMm[sample], strideMm);
    travels[sample] = inflatedTravel(
      p[at],
      p[at + 1],
      p[at + 2],
      n[at],
      n[at + 1],
      n[at + 2],
      strideMm,
      bendings[sample],
    );
  }
  return results(travels.address, bendings.address);
}

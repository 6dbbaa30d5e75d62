// The refit's arithmetic, in AssemblyScript. Lengths are in tolerances. Each thread has an instance of its own on one
// shared memory: variables and what they allocate belong to the thread, and `shared` gives what all threads have.
import { movePoint } from './mesh';

export { addAnchor, ease, enterZone, follow, forgive, hasFarAnchor, rehouse, reweigh, worstShare } from './anchors';
export { fitStep } from './fitter';
export { deviationAt, freeStuckAnchors, holdApart } from './matcher';
export { allocate } from './memory';
export { sideLength } from './mesh';
export { evenness, failuresAt, fault, isWide, misfit, pinch } from './patch-error';
export { anchorPatches, findFeet, sampleOriginal } from './sampler';
export { largestSeamAngle } from './seam';
export { beginTrial, endTrial, setWord } from './undo-log';

export function setPoint(point: i32, x: f32, y: f32, z: f32): void {
  movePoint(point, f32x4(x, y, z, 0));
}

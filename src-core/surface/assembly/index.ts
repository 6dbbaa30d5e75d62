export { findCrossings } from '../../mesh/assembly/crossings';
export { cagePoints, patchLayout } from './cage';
export { planDivisions } from './divisions';
export { doubtfulPatches } from './doubtful-patches';
export { measurePatches } from './measure';
export { deformSurface, sampleSurface } from './samples';
export { changedPatches, fingerprintsOf, patchesNear, markRecutPatches } from './suspects';
export { meshParts, tessellate } from './tessellate';

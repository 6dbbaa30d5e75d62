import { KernelModule } from '../kernels/kernel-memory';
import { KERNELS_BASE64 } from './kernels.generated';

/** See assembly/. */
export const SURFACE_KERNELS = new KernelModule<
  | 'cagePoints'
  | 'changedPatches'
  | 'deformSurface'
  | 'doubtfulPatches'
  | 'findCrossings'
  | 'fingerprintsOf'
  | 'markRecutPatches'
  | 'measurePatches'
  | 'meshParts'
  | 'patchesNear'
  | 'patchLayout'
  | 'planDivisions'
  | 'sampleSurface'
  | 'tessellate'
>(KERNELS_BASE64);

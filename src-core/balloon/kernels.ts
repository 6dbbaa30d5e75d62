import { KernelModule, type Kernels } from '../kernels/kernel-memory';
import { KERNELS_BASE64 } from './kernels.generated';

type Name =
  | 'attractToBoundary'
  | 'cageSamples'
  | 'countOutside'
  | 'findsOpening'
  | 'fitResults'
  | 'inflateSamples'
  | 'isUndistorted'
  | 'judgeFit'
  | 'liftMotions'
  | 'mergeCalmQuads'
  | 'openCage'
  | 'openField'
  | 'openFit'
  | 'sampleCage'
  | 'sweepPatches'
  | 'travel'
  | 'waysToNeighbours';

/** See assembly/. An instance works in one field, which `BalloonField` gives it. */
export const BALLOON_KERNELS = new KernelModule<Name>(KERNELS_BASE64);
export type BalloonKernels = Kernels<Name>;

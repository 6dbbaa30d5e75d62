import { KernelModule } from '../kernels/kernel-memory';
import { KERNELS_BASE64 } from './kernels.generated';

/** See assembly/. */
export const MESH_KERNELS = new KernelModule<
  | 'boxesAround'
  | 'boxTreeParts'
  | 'buildBoxTree'
  | 'countFans'
  | 'enclosedRuns'
  | 'findCrossings'
  | 'labelShells'
  | 'oppositeHalfEdges'
  | 'probeHits'
  | 'surveyShells'
>(KERNELS_BASE64);

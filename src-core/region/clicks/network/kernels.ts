import { KernelModule } from '../../../kernels/kernel-memory';
import { KERNELS_BASE64 } from './kernels.generated';

/** See assembly/. */
export const NETWORK_KERNELS = new KernelModule<'features' | 'floodLevels' | 'geodesicDistances' | 'networkLayer'>(
  KERNELS_BASE64,
);

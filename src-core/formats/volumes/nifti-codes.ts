import type { SampleType } from '../voxels/samples';

/** The header's `datatype`. */
export const NIFTI_TYPE_CODES: Record<SampleType, number> = {
  uint8: 2,
  int16: 4,
  int32: 8,
  float32: 16,
  float64: 64,
  int8: 256,
  uint16: 512,
  uint32: 768,
  int64: 1024,
  uint64: 1280,
};

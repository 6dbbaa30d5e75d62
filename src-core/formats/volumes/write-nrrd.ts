import { affineColumn } from '../../volume/affine';
import type { Volume, VoxelType } from '../../volume/volume';
import { bytesOf, bytesPerSample, isFloat, newSlice } from '../voxels/samples';
import { valueRange } from '../voxels/value-range';

const TYPE_NAMES: Partial<Record<VoxelType, string>> = { float32: 'float', float64: 'double' };

/** NRRD has no slope or intercept, so scaled voxels are written as their values, in a type that holds them. */
function typeForValues(volume: Volume): VoxelType {
  const { type, slope, intercept } = volume;
  if (!isFloat(type) && Number.isInteger(slope) && Number.isInteger(intercept)) {
    const [low, high] = valueRange(volume);
    if (low >= -(2 ** 15) && high < 2 ** 15) return 'int16';
    if (low >= -(2 ** 31) && high < 2 ** 31) return 'int32';
  }
  return bytesPerSample(type) <= 2 || type === 'float32' ? 'float32' : 'float64';
}

/** The header announces gzip, which the caller applies to the slices. */
export function nrrdParts(volume: Volume): { header: string; slices: Iterable<Uint8Array> } {
  const { slope, intercept } = volume;
  const isScaled = slope !== 1 || intercept !== 0;
  const type = isScaled ? typeForValues(volume) : volume.type;
  const vector = (column: number) => `(${affineColumn(volume.affine, column)})`;
  const lines = [
    'NRRD0004',
    `type: ${TYPE_NAMES[type] ?? type}`,
    'dimension: 3',
    'space: left-posterior-superior',
    `sizes: ${volume.size.join(' ')}`,
    `space directions: ${[0, 1, 2].map(vector).join(' ')}`,
    'kinds: domain domain domain',
    'endian: little',
    'encoding: gzip',
    `space origin: ${vector(3)}`,
  ];
  function* slices() {
    for (const slice of volume.slices) {
      const values = isScaled ? newSlice(type, volume.size) : slice;
      if (isScaled) for (let at = 0; at < slice.length; at++) values[at] = slope * slice[at] + intercept;
      yield bytesOf(values);
    }
  }
  return { header: `${lines.join('\n')}\n\n`, slices: slices() };
}

import type { VoxelArray } from '../../volume/volume';
import type { ScanSource } from '../scan-source';
import { newSlice } from './samples';

/** Applies a negative slope at once, so that everywhere else a higher stored value is a higher value. */
export function withRisingValues(source: ScanSource): ScanSource {
  const { slope, intercept } = source;
  if (slope > 0) return source;
  async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
    const stored = newSlice(source.type, source.size);
    for await (const slice of source.read(from, to, () => stored)) {
      const target = place(from++);
      for (let at = 0; at < slice.length; at++) target[at] = slope * slice[at] + intercept;
      yield target;
    }
  }
  return { ...source, type: 'float32', slope: 1, intercept: 0, read };
}

import type { VoxelArray } from '../../volume/volume';
import type { ScanSource } from '../scan-source';
import { newSlice } from './samples';

type Rescale = Pick<ScanSource, 'slope' | 'intercept'>;

function asFloats(source: ScanSource, rescaleAt: (k: number) => Rescale): ScanSource {
  async function* read(from: number, to: number, place: (k: number) => VoxelArray) {
    const stored = newSlice(source.type, source.size);
    for await (const slice of source.read(from, to, () => stored)) {
      const { slope, intercept } = rescaleAt(from);
      const target = place(from++);
      for (let at = 0; at < slice.length; at++) target[at] = slope * slice[at] + intercept;
      yield target;
    }
  }
  return { ...source, type: 'float32', slope: 1, intercept: 0, read };
}

/** Applies a negative slope at once, so that everywhere else a higher stored value is a higher value. */
export const withRisingValues = (source: ScanSource) => (source.slope > 0 ? source : asFloats(source, () => source));

/** Slices that share one rescale keep their stored values. */
export function rescaledBySlice(source: ScanSource, rescaleAt: (k: number) => Rescale): ScanSource {
  const all = Array.from({ length: source.size[2] }, (_, k) => rescaleAt(k));
  const isUniform = all.every(({ slope, intercept }) => slope === all[0].slope && intercept === all[0].intercept);
  return isUniform ? { ...source, ...all[0] } : asFloats(source, (k) => all[k]);
}

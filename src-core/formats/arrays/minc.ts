// What MINC 1 and 2 share: https://en.wikibooks.org/wiki/MINC/SoftwareDevelopment/MINC2.0_File_Format_Reference
import { affineFromAxes } from '../../volume/affine';
import { add, cross, normalize, scale, type Vec3 } from '../../volume/vec3';
import { damaged, unsupported } from '../faults';
import { byAxis, isSpacing, rasToLps, toVec3, unitToMm } from '../placement';
import type { ScanEntry } from '../scan-source';
import { rescaledBySlice } from '../voxels/rescale';
import { bytesPerSample, isFloat, type SampleType } from '../voxels/samples';
import { arrayVolumes, axesOf, productOf, stridesOf, type StoredArray } from './stored-array';

export interface MincDimension {
  readonly name: string;
  attribute(key: string): unknown;
}

export interface MincImage {
  readonly array: StoredArray;
  /** One for each axis of the array. */
  readonly dimensions: readonly MincDimension[];
  /** The stored values that stand for the least and the most of a real range. */
  readonly validRange: readonly number[];
  /** One range for the whole image, or one for each index along the dimensions named. */
  readonly realRanges: { dimensions: readonly string[]; least: readonly number[]; most: readonly number[] };
}

/** A dimension's start and step are measured along its own direction, in RAS. */
function axisOf(path: string, { name, attribute }: MincDimension) {
  if (String(attribute('spacing')).startsWith('irregular'))
    throw unsupported(path, `has uneven steps along ${name}`, 'Resample it with mincresample');
  const numbers = (key: string) => [attribute(key) ?? []].flat().map(Number);
  const unit = unitToMm(String(attribute('units'))) ?? 1;
  const cosines = numbers('direction_cosines');
  const direction = cosines.length === 3 ? normalize(toVec3(cosines)) : byAxis((row) => Number(name[0] === 'xyz'[row]));
  const [[step], [start = 0]] = [numbers('step'), numbers('start')];
  const isStated = isSpacing(Math.abs(step * unit));
  return { step: scale(direction, isStated ? step * unit : 1), start: scale(direction, start * unit), isStated };
}

function rangeOfType(sample: SampleType): number[] {
  const count = 2 ** (8 * bytesPerSample(sample));
  return sample.startsWith('u') ? [0, count - 1] : [-count / 2, count / 2 - 1];
}

export function mincEntries(path: string, { array, dimensions, validRange, realRanges }: MincImage): ScanEntry[] {
  const { shape, sample } = array;
  const names = dimensions.map(({ name }) => name);
  const axes = axesOf(
    shape,
    names.map((name) => name.replace(/space$/, '')),
  );
  if (axes.names.length === 0) throw damaged(path, 'its image has no axes named xspace, yspace and zspace');
  const placed = axes.spatial.map((axis) => axisOf(path, dimensions[axis]));
  const [i, j, k = normalize(cross(i, j))] = placed.map(({ step }) => step);
  const origin = placed.reduce((sum: Vec3, { start }) => add(sum, start), [0, 0, 0]);
  const spacingAssumed = placed.length < 3 || placed.some(({ isStated }) => !isStated);
  const volumes = arrayVolumes(path, array, axes, {
    format: 'MINC',
    affine: rasToLps(affineFromAxes(i, j, k, origin)),
    spacingAssumed,
  });
  const { least, most } = realRanges;
  if (isFloat(sample) || most.length === 0) return volumes;

  const varying = most.length > 1 ? realRanges.dimensions.map((name) => names.indexOf(name)) : [];
  const sides = varying.map((axis) => shape[axis]);
  if (
    least.length !== most.length ||
    productOf(sides) !== most.length ||
    varying.some((axis) => axes.spatial.slice(0, 2).includes(axis))
  ) {
    throw damaged(path, 'its image-min and image-max do not fit its slices');
  }
  const [low, high] = validRange.length === 2 ? validRange.toSorted((a, b) => a - b) : rangeOfType(sample);
  return volumes.map(({ summary, index, open }) => {
    const rescaleAt = (k: number) => {
      const at = stridesOf(sides).reduce(
        (sum, stride, n) => sum + stride * (varying[n] === axes.spatial[2] ? k : index[varying[n]]),
        0,
      );
      const slope = (most[at] - least[at]) / (high - low) || 0;
      return { slope, intercept: least[at] - slope * low };
    };
    return { summary, open: () => rescaledBySlice(open(), rescaleAt) };
  });
}

// MINC 1 lies in a classic netCDF file. The library reads its header, and the voxels are read from where that says.
import { NetCDFReader, type Attribute, type Variable } from 'netcdfjs';
import { cutShort, damaged, unsupported } from '../faults';
import { isGzip } from '../files/gzip';
import { readExactly, readUpTo, type InputFile } from '../files/input-file';
import { gunzipped } from '../files/unpacked-file';
import type { ScanEntry } from '../scan-source';
import { bytesPerSample, newSamples, swapBytes, type SampleType } from '../voxels/samples';
import { mincEntries } from './minc';
import { productOf, stridesOf, type StoredArray } from './stored-array';

/** A header may hold a whole DICOM header, and a long history. */
const LONGEST_HEADER_BYTES = 2 ** 22;

const TYPES: Record<string, [signed: SampleType, unsigned: SampleType] | undefined> = {
  byte: ['int8', 'uint8'],
  short: ['int16', 'uint16'],
  int: ['int32', 'uint32'],
  float: ['float32', 'float32'],
  double: ['float64', 'float64'],
};

const attributeOf = (variable: Variable | undefined, key: string): unknown =>
  (variable?.attributes as Attribute[] | undefined)?.find(({ name }) => name === key)?.value;

function readHeader(file: InputFile): NetCDFReader {
  const bytes = readUpTo(file, 0, LONGEST_HEADER_BYTES);
  try {
    return new NetCDFReader(bytes);
  } catch {
    throw damaged(file.path, 'its netCDF header is unreadable, or is cut short');
  }
}

function arrayOf(file: InputFile, { dimensions = [], recordDimension }: NetCDFReader, variable: Variable) {
  const sign = attributeOf(variable, 'signtype') ?? (variable.type === 'byte' ? 'unsigned' : 'signed');
  const sample = TYPES[variable.type]?.[sign === 'unsigned' ? 1 : 0];
  if (!sample) throw damaged(file.path, 'its image is not of numbers');
  const width = bytesPerSample(sample);
  const shape = variable.dimensions.map((id) =>
    id === recordDimension.id ? recordDimension.length : dimensions[id]?.size,
  );
  // Along an unlimited dimension, the records of all its variables alternate.
  const byteStrides = stridesOf(shape).map((stride, axis) =>
    axis === 0 && variable.record ? Number(recordDimension.recordStep) : stride * width,
  );
  const offsetOf = (index: readonly number[]) => index.reduce((sum, at, axis) => sum + at * byteStrides[axis], 0);
  const lengthOf = (count: readonly number[]) => offsetOf(count.map((side) => side - 1)) + width;
  if (!(variable.offset + lengthOf(shape) <= file.size))
    throw cutShort(file.path, `${shape.join(' x ')} values are too large for it`);
  function read(start: readonly number[], count: readonly number[]) {
    const bytes = readExactly(file, variable.offset + offsetOf(start), width * Math.ceil(lengthOf(count) / width));
    swapBytes(bytes, width);
    return {
      data: newSamples(sample ?? 'uint8', bytes.buffer as ArrayBuffer),
      stride: byteStrides.map((stride) => stride / width),
    };
  }
  return { shape, sample, read } satisfies StoredArray;
}

export function readMinc1(stored: InputFile): ScanEntry[] {
  const file = isGzip(stored) ? gunzipped(stored) : stored;
  const netcdf = readHeader(file);
  const variableNamed = (wanted: string) => netcdf.variables?.find(({ name }) => name === wanted);
  const namesOf = (variable?: Variable) => variable?.dimensions.map((id) => netcdf.dimensions?.[id]?.name ?? '') ?? [];
  const [image, least, most] = ['image', 'image-min', 'image-max'].map(variableNamed);
  if (!image) throw unsupported(file.path, 'is a netCDF file that is not MINC');

  function valuesOf(variable?: Variable): number[] {
    if (!variable) return [];
    const { shape, read } = arrayOf(file, netcdf, variable);
    if (shape.length === 0) return [Number(read([], []).data[0])];
    const rest = shape.with(0, 1);
    const recordAt = (n: number) =>
      read(
        rest.map((_, axis) => (axis === 0 ? n : 0)),
        rest,
      ).data;
    return productOf(shape) > 0
      ? Array.from({ length: shape[0] }, (_, n) => Array.from(recordAt(n) as Float64Array, Number)).flat()
      : [];
  }
  const limits =
    attributeOf(image, 'valid_range') ?? ['valid_min', 'valid_max'].flatMap((key) => attributeOf(image, key) ?? []);
  return mincEntries(file.path, {
    array: arrayOf(file, netcdf, image),
    dimensions: namesOf(image).map((name) => ({ name, attribute: (key) => attributeOf(variableNamed(name), key) })),
    validRange: [limits].flat().map(Number),
    realRanges: { dimensions: namesOf(most), least: valuesOf(least), most: valuesOf(most) },
  });
}

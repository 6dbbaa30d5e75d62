import { VOXEL_ARRAYS, type VoxelArray, type VoxelType } from '../../volume/volume';

/** What files hold. A volume keeps the last two as float64. */
export type SampleType = VoxelType | 'int64' | 'uint64';

/** How the interleaved samples of one voxel become its value: one of them by number, or a blend. */
export type Mix = number | 'luminance' | 'magnitude';

const SAMPLE_ARRAYS = { ...VOXEL_ARRAYS, int64: BigInt64Array, uint64: BigUint64Array };
export type SampleArray = VoxelArray | BigInt64Array | BigUint64Array;

export const COLOUR_WARNING = 'The scan is in colour, and is read as its luminance.';

export const bytesPerSample = (type: SampleType) => SAMPLE_ARRAYS[type].BYTES_PER_ELEMENT;
export const isFloat = (type: SampleType) => type.startsWith('float');
export const bytesOf = (array: ArrayBufferView) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function voxelTypeOf({ sample }: { sample: SampleType }): VoxelType {
  return sample === 'int64' || sample === 'uint64' ? 'float64' : sample;
}

export function newSamples(type: SampleType, lengthOrBuffer: number | ArrayBuffer): SampleArray {
  const Samples = SAMPLE_ARRAYS[type] as new (source: number | ArrayBuffer) => SampleArray;
  return new Samples(lengthOrBuffer);
}

export function newSlice(type: VoxelType, [columns, rows]: readonly number[]): VoxelArray {
  return new VOXEL_ARRAYS[type](columns * rows);
}

/** Every machine that Voxform runs on is little-endian. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (width === 2) buffer.swap16();
  if (width === 4) buffer.swap32();
  if (width === 8) buffer.swap64();
}

export function halfToFloat(half: number): number {
  const [exponent, fraction] = [(half >> 10) & 31, (half & 1023) / 1024];
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : 2 ** (Math.max(exponent, 1) - 15) * (Math.min(exponent, 1) + fraction);
  return half >> 15 ? -size : size;
}

/** The weights of ITU-R BT.601, as in DICOM's and JPEG's Y. Grey stays exactly what it was. */
export function luminance(red: number, green: number, blue: number): number {
  return green + 0.299 * (red - green) + 0.114 * (blue - green);
}

/** Storing a number in an integer array truncates it, so this rounds first where the type needs it. */
export function rounderFor(type: VoxelType): (value: number) => number {
  return isFloat(type) ? (value) => value : Math.round;
}

export function mixChannels(samples: SampleArray, channels: number, mix: Mix, target: VoxelArray): void {
  const round = target instanceof Float32Array || target instanceof Float64Array ? Number : Math.round;
  for (let voxel = 0, at = 0; voxel < target.length; voxel++, at += channels) {
    if (typeof mix === 'number') target[voxel] = Number(samples[at + mix]);
    else if (mix === 'magnitude') target[voxel] = Math.hypot(Number(samples[at]), Number(samples[at + 1]));
    else target[voxel] = round(luminance(Number(samples[at]), Number(samples[at + 1]), Number(samples[at + 2])));
  }
}

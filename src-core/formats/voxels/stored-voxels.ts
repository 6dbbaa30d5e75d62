import type { Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { cutShort, damaged, grouped } from '../faults';
import type { InputFile } from '../files/input-file';
import { gunzippedSize } from '../files/unpacked-file';
import { BZIP2_RATIO, checkCount, checkSize, DEFLATE_RATIO } from '../limits';
import type { ScanEntry, ScanSource, SliceReader } from '../scan-source';
import { bzip2Chunks } from './bzip2';
import { chunkReader, inflatedChunks, type ByteReader } from './byte-reader';
import { bytesOf, bytesPerSample, COLOUR_WARNING, luminance, mixChannels, newSamples } from './samples';
import { newSlice, rounderFor, swapBytes, voxelTypeOf, type SampleArray, type SampleType } from './samples';
import { hexChunks, textChunks } from './text-data';

export type Encoding = 'raw' | 'deflate' | 'bzip2' | 'text' | 'hex';

/** An encoding that only one format has. */
export interface Decoder {
  /** The most bytes that one stored byte can give. */
  readonly ratio: number;
  chunks(file: InputFile, offset: number): Generator<Uint8Array> | AsyncGenerator<Uint8Array>;
}

export interface DataFile {
  readonly file: InputFile;
  /** Where the encoded data start, and how many of the decoded bytes then come before the voxels. */
  readonly offset: number;
  readonly skip?: number;
}

/**
 * Voxels that follow one another, first axis fastest: the body of most formats.
 *
 * Scanco's, MRC, MGH and VTK are read this way too, and not through @itk-wasm/image-io 1.6.1, which holds a whole volume
 * in a 32-bit heap. It took 830 MB for an ISQ of 268 MB, failed on one of 2.4 GB, and ignored an MRC's order of axes.
 */
export interface StoredVoxels {
  /** Each holds an equal share. */
  readonly files: readonly DataFile[];
  readonly encoding: Encoding | Decoder;
  readonly size: Vec3;
  readonly sample: SampleType;
  readonly bigEndian: boolean;
  /** Several values for each voxel: side by side, slice after slice, or volume after volume. */
  readonly layers?: Layers;
  /** Other data may follow the voxels. */
  readonly hasTrailer?: boolean;
}

export interface Layers {
  readonly count: number;
  readonly order: 'voxel' | 'slice' | 'volume';
  readonly meaning: 'colour' | 'complex' | 'volumes';
  /** How many times all that is repeated, as by a fourth axis beside the colours. */
  readonly repeats?: number;
}

export type VoxelFacts = Pick<ScanSource, 'format' | 'affine' | 'spacingAssumed'> &
  Partial<Pick<ScanSource, 'slope' | 'intercept' | 'warnings' | 'correction' | 'niftiForms'>>;

/** Some writers fill their files to whole disk blocks. */
const PADDING_BYTES = 512;

const ONE_LAYER: Layers = { count: 1, order: 'volume', meaning: 'volumes' };

export function storedBytes({ size, sample, layers = ONE_LAYER }: Omit<StoredVoxels, 'files' | 'encoding'>): number {
  return size[0] * size[1] * size[2] * bytesPerSample(sample) * layers.count * (layers.repeats ?? 1);
}

/** A `skip` of -1 puts the voxels' `length` bytes at the end of what unpacks, whose size gzip states modulo 2³². */
export function gzippedData(file: InputFile, offset: number, skip: number, length: number): DataFile {
  return { file, offset, skip: skip === -1 ? (gunzippedSize(file) - length) >>> 0 : skip };
}

function checkRoom(path: string, stored: StoredVoxels): void {
  const { files, encoding, sample } = stored;
  const share = storedBytes(stored) / files.length;
  if (!Number.isInteger(share / bytesPerSample(sample) / stored.size[0])) {
    throw damaged(path, `its voxels do not divide among its ${files.length} data files`);
  }
  const ratios = { raw: 1, deflate: DEFLATE_RATIO, bzip2: BZIP2_RATIO, text: bytesPerSample(sample), hex: 0.5 };
  const ratio = typeof encoding === 'string' ? ratios[encoding] : encoding.ratio;
  for (const { file, offset, skip = 0 } of files) {
    if (![offset, skip].every((count) => Number.isInteger(count) && count >= 0)) {
      throw damaged(path, 'it states an impossible start for its voxels');
    }
    const held = Math.max(file.size - offset, 0);
    if (held * ratio < share + skip) {
      throw cutShort(file.path, `${grouped(share)} bytes of voxels are too large for the ${grouped(held)} it holds`);
    }
  }
}

/** More than padding after the voxels hints at a wrong size, type or offset in the header. */
function surplusWarnings(stored: StoredVoxels): string[] {
  const [{ file, offset, skip = 0 }] = stored.files;
  const surplus = file.size - offset - skip - storedBytes(stored) / stored.files.length;
  if (stored.encoding !== 'raw' || stored.hasTrailer || surplus < PADDING_BYTES) return [];
  return [
    `${file.path} holds ${grouped(surplus)} bytes more than its header describes. Check that the scan looks right.`,
  ];
}

function openReader(
  { file, offset, skip = 0 }: DataFile,
  { encoding, sample }: StoredVoxels,
  share: number,
): ByteReader {
  if (typeof encoding !== 'string') return chunkReader(file.path, encoding.chunks(file, offset));
  if (encoding === 'raw') return { readInto: (target, at) => file.readInto(target, offset + at) };
  if (encoding === 'deflate') return chunkReader(file.path, inflatedChunks(file, offset));
  if (encoding === 'bzip2') return chunkReader(file.path, bzip2Chunks(file, offset, skip + share));
  return chunkReader(file.path, encoding === 'hex' ? hexChunks(file, offset) : textChunks(file, offset, sample));
}

/** Reads across the files as if they were one. */
function joinedReader(stored: StoredVoxels): Required<ByteReader> {
  const share = storedBytes(stored) / stored.files.length;
  let open: { index: number; reader: ByteReader } | undefined;
  return {
    async readInto(target, offset) {
      for (let done = 0; done < target.length;) {
        const index = Math.floor((offset + done) / share);
        if (open?.index !== index) {
          await open?.reader.verify?.();
          open = { index, reader: openReader(stored.files[index], stored, share) };
        }
        const within = offset + done - index * share;
        const piece = target.subarray(done, done + share - within);
        await open.reader.readInto(piece, within + (stored.files[index].skip ?? 0));
        done += piece.length;
      }
    },
    verify: async () => open?.reader.verify?.(),
    close: async () => open?.reader.close?.(),
  };
}

function layerReader(stored: StoredVoxels, layer: number, repeat: number): SliceReader {
  const { size, sample, layers: { count, order, meaning } = ONE_LAYER } = stored;
  const channels = order === 'voxel' ? count : 1;
  const mix = order !== 'voxel' ? 0 : ({ colour: 'luminance', complex: 'magnitude', volumes: layer } as const)[meaning];
  const sliceNumber = (k: number) =>
    order === 'voxel' ? k : order === 'slice' ? k * count + layer : layer * size[2] + k;
  const placeInFile = (k: number) => sliceNumber(k) + (repeat * size[2] * count) / channels;
  const isDirect = channels === 1 && sample === voxelTypeOf(stored);
  const newSliceSamples = () => newSamples(sample, size[0] * size[1] * channels);
  async function* slices(from: number, to: number, place: (k: number) => VoxelArray, samples?: SampleArray) {
    const reader = joinedReader(stored);
    try {
      for (let k = from; k < to; k++) {
        const slice = place(k);
        const bytes = bytesOf(samples ?? slice);
        await reader.readInto(bytes, placeInFile(k) * bytes.length);
        if (stored.bigEndian && stored.encoding !== 'text') swapBytes(bytes, bytesPerSample(sample));
        if (samples) mixChannels(samples, channels, mix, slice);
        yield slice;
      }
      await reader.verify();
    } finally {
      await reader.close();
    }
  }
  const read: SliceReader = (from, to, place) => slices(from, to, place, isDirect ? undefined : newSliceSamples());
  async function* wide() {
    const [samples, rounded] = [newSliceSamples() as BigInt64Array | BigUint64Array, newSlice('float64', size)];
    for await (const slice of slices(0, size[2], () => rounded, samples)) if (slice) yield samples;
  }
  if (!isDirect && channels === 1 && sample.endsWith('int64')) return Object.assign(read, { wide });
  if (!isDirect || stored.encoding !== 'raw' || stored.files.length > 1) return read;
  const [{ file, offset, skip = 0 }] = stored.files;
  const start = (k: number) => offset + skip + placeInFile(k) * size[0] * size[1] * bytesPerSample(sample);
  const fill = (k: number, slice: VoxelArray) => {
    file.readInto(bytesOf(slice), start(k));
    if (stored.bigEndian) swapBytes(bytesOf(slice), bytesPerSample(sample));
  };
  const { open } = file.readInto;
  if (!open || stored.bigEndian) return Object.assign(read, { fill });
  const layout = { path: file.path, type: voxelTypeOf(stored), firstByte: start(0), strideBytes: start(1) - start(0) };
  return Object.assign(read, { fill, openFile: () => ({ ...layout, descriptor: open() }) });
}

/** For colours that lie apart in the file, each has a reader of its own. */
function planarColourReader(stored: StoredVoxels, repeat: number): SliceReader {
  const type = voxelTypeOf(stored);
  const round = rounderFor(type);
  return async function* (from, to, place) {
    const planes = [0, 1, 2].map(() => newSlice(type, stored.size));
    const readers = planes.map((plane, layer) =>
      layerReader(stored, layer, repeat)(from, to, () => plane)[Symbol.asyncIterator](),
    );
    const [red, green, blue] = planes;
    try {
      for (let k = from; k < to; k++) {
        for (const reader of readers) await reader.next();
        const slice: VoxelArray = place(k);
        for (let at = 0; at < slice.length; at++) slice[at] = round(luminance(red[at], green[at], blue[at]));
        yield slice;
      }
      await readers[2].next();
    } finally {
      for (const reader of readers) await reader.return?.();
    }
  };
}

/** One entry for each volume stored. Checks that the files can hold what is claimed. */
export function storedEntries(path: string, stored: StoredVoxels, facts: VoxelFacts): ScanEntry[] {
  const { size, layers: { count, order, meaning, repeats = 1 } = ONE_LAYER } = stored;
  if (![count, repeats].every((n) => Number.isInteger(n) && n > 0)) throw damaged(path, 'it states an impossible size');
  checkSize(path, size, bytesPerSample(stored.sample) * (order === 'voxel' ? count : 1));
  const choices = meaning === 'volumes' ? count : 1;
  checkCount(path, choices * repeats, 'volumes');
  checkRoom(path, stored);
  const surplus = facts.format === 'raw' ? [] : surplusWarnings(stored);
  const notes = {
    colour: [COLOUR_WARNING],
    complex: ['The scan is complex, and is read as its magnitude.'],
    volumes: [],
  };
  return Array.from({ length: choices * repeats }, (_, n) => ({
    summary: { id: String(n + 1), description: choices * repeats > 1 ? `volume ${n + 1}` : '', size },
    open: () => ({
      slope: 1,
      intercept: 0,
      ...facts,
      size,
      type: voxelTypeOf(stored),
      warnings: [...(facts.warnings ?? []), ...notes[meaning], ...surplus],
      read:
        meaning === 'colour' && order !== 'voxel'
          ? planarColourReader(stored, n)
          : layerReader(stored, n % choices, Math.floor(n / choices)),
    }),
  }));
}

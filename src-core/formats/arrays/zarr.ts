// Zarr 2 and 3, through zarrita. It is given a store of local files, and so never reaches the network.
import { dirname } from 'node:path';
import { unzipSync } from 'node:zlib';
import * as zarr from 'zarrita';
import { InputError } from '../../errors';
import { VOXEL_ARRAYS } from '../../volume/volume';
import { damaged, quoted, unsupported } from '../faults';
import { readExactly, type InputFile } from '../files/input-file';
import { LIMITS } from '../limits';
import type { ScanEntry } from '../scan-source';
import type { SampleArray, SampleType } from '../voxels/samples';
import { omeLevelOf } from './ome-zarr';
import { arrayVolumes, axesOf, placementAlong, productOf, type StoredArray } from './stored-array';

function registerDecoder(
  names: readonly string[],
  decode: (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>,
): void {
  const codec = { kind: 'bytes_to_bytes' as const, encode: (bytes: Uint8Array) => bytes, decode };
  for (const name of names.flatMap((name) => [name, `numcodecs.${name}`]))
    zarr.registry.set(name, async () => ({ fromConfig: () => codec }));
}

// zarrita's own inflates through web streams, with no bound on the length.
registerDecoder(['zlib', 'gzip'], (bytes) => new Uint8Array(unzipSync(bytes, { maxOutputLength: LIMITS.sliceBytes })));

// Blosc believes the lengths in its header, and would read on past the end of a chunk that is cut short.
registerDecoder(['blosc'], async (bytes) => {
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (header.getUint32(4, true) > LIMITS.sliceBytes || header.getUint32(12, true) > bytes.length)
    throw new RangeError('Bad Blosc header');
  const { default: Blosc } = await import('numcodecs/blosc');
  return Blosc.fromConfig({ id: 'blosc' }).decode(bytes);
});

function storeBeside(metadata: InputFile): zarr.AsyncReadable {
  const getRange = async (key: string, range?: { offset: number; length: number } | { suffixLength: number }) => {
    const file = metadata.resolve(key.slice(1));
    if (!file) return undefined;
    const [offset, length] = !range
      ? [0, file.size]
      : 'offset' in range
        ? [range.offset, range.length]
        : [file.size - range.suffixLength, range.suffixLength];
    return new Uint8Array(readExactly(file, offset, length).buffer);
  };
  return { get: (key) => getRange(key), getRange };
}

async function explained<T>(path: string, part: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (zarr.isZarritaError(error, 'UnknownCodecError'))
      throw unsupported(path, `is compressed by ${quoted(error.codec)}`, 'Save it with Blosc, Zstandard or gzip');
    throw damaged(path, `${part} unreadable`);
  }
}

function storedArrayOf(path: string, array: zarr.Array<zarr.DataType>): StoredArray {
  const { shape, chunks, dtype } = array;
  if (!Object.hasOwn(VOXEL_ARRAYS, dtype) && !/^u?int64$/.test(dtype))
    throw unsupported(path, `has the Zarr type ${quoted(String(dtype))}`);
  // The library takes a chunk of any length for a whole one.
  const getChunk = array.getChunk.bind(array);
  array.getChunk = async (...wanted) => {
    const chunk = await getChunk(...wanted);
    if (chunk.data.length === productOf(chunks)) return chunk;
    throw damaged(path, `its chunk ${wanted[0].join('.')} has another length than it should`);
  };
  const read: StoredArray['read'] = (start, count) =>
    explained(path, 'one of its chunks is', async () => {
      const { data, stride } = await zarr.get(
        array,
        start.map((first, axis) => zarr.slice(first, first + count[axis])),
      );
      return { data: data as SampleArray, stride };
    });
  return { shape, chunks, sample: dtype as SampleType, read };
}

/** `metadata` is the `.zarray` or `zarr.json` of one node. Groups, and lists and tables of numbers, give nothing. */
export async function readZarr(metadata: InputFile): Promise<ScanEntry[]> {
  const path = dirname(metadata.path);
  const store = storeBeside(metadata);
  const node = await explained(path, 'its description is', async () => {
    const opened = metadata.path.endsWith('.zarray')
      ? await zarr.open.v2(store, { kind: 'array' })
      : await zarr.open.v3(store);
    return opened.kind === 'array' && opened.shape.length >= 2 && opened.chunks.length === opened.shape.length
      ? opened
      : undefined;
  });
  const level = node && omeLevelOf(metadata);
  if (!node || (!level && node.shape.length < 3)) return [];
  if (level && level.names.length !== node.shape.length)
    throw damaged(path, 'its group names another number of axes than it has');
  const names = level?.names ?? [node.dimensionNames ?? node.attrs._ARRAY_DIMENSIONS ?? []].flat().map(String);
  const axes = axesOf(node.shape, names);
  const facts = { format: level ? 'OME-Zarr' : 'Zarr', ...placementAlong(axes, level?.stepsMm ?? [], level?.originMm) };
  return arrayVolumes(path, storedArrayOf(path, node), axes, facts).map(({ summary, open }) => ({
    summary,
    open,
    isMinor: level?.isLabels,
  }));
}

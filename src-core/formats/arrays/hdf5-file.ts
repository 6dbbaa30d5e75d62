// HDF5's own library, as h5wasm builds it. It sees only a file system in its memory, where one node reads the InputFile.
import { Dataset, File, Group, ready, type Entity } from 'h5wasm';
import { InputError } from '../../errors';
import { damaged, quoted, unsupported } from '../faults';
import type { InputFile } from '../files/input-file';
import { bytesOf, type SampleArray, type SampleType } from '../voxels/samples';
import { productOf, stridesOf, type StoredArray } from './stored-array';

const MOUNT = '/scan.h5';
const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];
/** Deflate, shuffle, Fletcher's checksum, szip, n-bit and scale-offset are built in. Others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
/** More than any numbers that describe a volume take. */
const MOST_SMALL_VALUES = 2 ** 20;

/** What Emscripten's file system asks of a node. */
interface MemoryNode {
  usedBytes: number;
  stream_ops: { read(stream: unknown, heap: Int8Array, at: number, length: number, position: number): number };
}

/** Opens the file for as long as `use` runs, which may keep nothing of the library's. */
export async function withHdf5<T>(file: InputFile, use: (root: File) => T): Promise<T> {
  const library = await ready;
  library.activate_throwing_error_handler();
  library.FS.writeFile(MOUNT, '');
  const node = library.FS.lookupPath(MOUNT, {}).node as unknown as MemoryNode;
  // An exception must not unwind the library, so a fault waits until it has returned.
  let fault: unknown;
  node.usedBytes = file.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_, heap, at, length, position) {
      const count = Math.max(Math.min(length, file.size - position), 0);
      try {
        if (count > 0) file.readInto(bytesOf(heap).subarray(at, at + count), position);
      } catch (error) {
        fault ??= error;
      }
      return count;
    },
  };
  try {
    const root = new File(MOUNT, 'r');
    try {
      const result = use(root);
      if (fault) throw fault;
      return result;
    } finally {
      root.close();
    }
  } catch (error) {
    if (fault || error instanceof InputError) throw fault ?? error;
    throw damaged(file.path, 'its HDF5 structure is unreadable, or is cut short');
  } finally {
    library.FS.unlink(MOUNT);
  }
}

/** Undefined for anything else, and for a path that leads nowhere. */
export function datasetAt(group: Group, path: string): Dataset | undefined {
  const found = entityAt(group, path);
  return found instanceof Dataset ? found : undefined;
}

export function entityAt(group: Group, path: string): Entity | undefined {
  return path
    .split('/')
    .reduce<Entity | undefined>(
      (at, name) => (at instanceof Group && at.keys().includes(name) ? (at.get(name) ?? undefined) : undefined),
      group,
    );
}

export function attributeOf(entity: Entity | undefined, name: string): unknown {
  const attribute = entity instanceof Group || entity instanceof Dataset ? entity.attrs[name] : undefined;
  return attribute && attribute.metadata.total_size <= MOST_SMALL_VALUES ? attribute.json_value : undefined;
}

export function numbersIn(value: unknown): number[] {
  return [value].flat().filter((each) => typeof each === 'number');
}

export function smallValues(dataset: Dataset | undefined): number[] {
  return dataset && dataset.metadata.total_size <= MOST_SMALL_VALUES ? numbersIn(dataset.json_value) : [];
}

export function sampleTypeOf({ metadata: { type, size, signed } }: Dataset): SampleType | undefined {
  const bits = ([8, 16, 32, 64] as const).find((width) => width === 8 * size);
  if (type === FLOAT) return bits === 32 || bits === 64 ? `float${bits}` : undefined;
  return bits && (type === INTEGER || type === ENUMERATION) ? `${signed ? '' : 'u'}int${bits}` : undefined;
}

export function storedArrayOf(file: InputFile, dataset: Dataset, sample: SampleType): StoredArray {
  const { path, filters, metadata } = dataset;
  const plugIn = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  const read: StoredArray['read'] = (start, count) =>
    withHdf5(file, (root) => {
      if (plugIn)
        throw unsupported(
          file.path,
          `is compressed by ${quoted(plugIn.name || String(plugIn.id))}`,
          'Repack it with gzip',
        );
      // The library would fill in for the files that it cannot reach.
      if (metadata.virtual_sources)
        throw unsupported(file.path, 'is a virtual data set', 'Open the files that it refers to');
      const data = new Dataset(root.file_id, path).slice(
        start.map((first, axis) => [first, first + count[axis]]),
      ) as SampleArray;
      if (data.length !== productOf(count)) throw damaged(file.path, 'it holds fewer voxels than it states');
      return { data, stride: stridesOf(count) };
    });
  return { shape: metadata.shape ?? [], chunks: metadata.chunks ?? undefined, sample, read };
}

// What the window needs to help a user find the layout of a raw file.
import { InputError } from '../../errors';
import type { Vec3 } from '../../volume/vec3';
import type { VoxelType } from '../../volume/volume';
import { isPacked } from '../files/gzip';
import { readUpTo, type InputFile } from '../files/input-file';
import { runOf } from '../files/numbered-files';
import { filesAt } from '../find-scans';
import { checkSize } from '../limits';
import type { RawOptions } from '../scan';
import { rawRunsAmong, sortByFormat } from '../search-folder';
import { thumbnailOf, type Thumbnail } from '../thumbnail';
import { chunkReader, inflatedChunks } from '../voxels/byte-reader';
import { bytesOf, bytesPerSample, newSlice, swapBytes } from '../voxels/samples';
import { guessRepeat, guessSamples } from './guess-layout';
import { gatherHints, rawFilesOf, readRawFiles, unpackedSize, USUAL_TYPES } from './raw';

export type RawLayout = Required<RawOptions>;

export interface RawSuggestions {
  /** Of one file, unpacked. */
  readonly fileBytes: number;
  /** How many numbered files of that length lie together. */
  readonly fileCount: number;
  /** Each fits the length exactly. The likeliest comes first. */
  readonly layouts: readonly (RawLayout & { readonly from: 'name' | 'content' | 'length' })[];
  /** If the name states it. */
  readonly spacing?: Vec3;
}

export interface RawPreview extends Thumbnail {
  /** Why the scan would not open with this layout. */
  readonly problem?: string;
}

const PREVIEW_SIDE = 384;
const MOST_LAYOUTS = 8;
/** Holds several slices of 2,000 x 2,000 at two bytes. */
const SAMPLE_BYTES = 2 ** 25;
/** Fewer numbered files than this are more likely separate volumes than slices. */
const FEWEST_SLICE_FILES = 8;

async function rawFileAt(path: string): Promise<InputFile> {
  const found = await filesAt(path);
  const file = Array.isArray(found) ? rawRunsAmong(await sortByFormat(found, []))[0]?.[0] : found;
  if (!file) throw new InputError('no-scan', `${path} holds no raw files. Choose another folder or file.`);
  return file;
}

/** Leaves zeros where the file ends first. */
async function readInto(file: InputFile, offset: number, target: Uint8Array): Promise<void> {
  if (!isPacked(file)) return target.set(readUpTo(file, offset, target.length));
  const reader = chunkReader(file.path, inflatedChunks(file, 0));
  await reader.readInto(target.subarray(0, Math.max(unpackedSize(file) - offset, 0)), offset);
  await reader.close?.();
}

function problemWith(file: InputFile, raw?: RawOptions): string | undefined {
  try {
    readRawFiles(rawFilesOf(file, raw), { raw });
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** Cubes, and square slices of the sides that scanners like. */
function planesByLength(voxels: number, isSlice: boolean): number[][] {
  const sides = isSlice
    ? [Math.floor(Math.sqrt(voxels))]
    : [Math.round(Math.cbrt(voxels)), 512, 256, 1024, 2048, 128, 64];
  return sides.map((side) => [side, side]);
}

export async function suggestRaw(path: string): Promise<RawSuggestions> {
  const first = await rawFileAt(path);
  const run = runOf(first).filter((other) => isPacked(first) || other.size === first.size);
  const isSlice = run.length >= FEWEST_SLICE_FILES;
  const file = isSlice ? run[run.length >> 1] : first;
  const [fileBytes, named] = [unpackedSize(file), gatherHints(isSlice ? run : [file])];

  // A header may have any length, so samples are counted back from the end.
  const bytes = new Uint8Array(Math.min(fileBytes - (fileBytes % 8), SAMPLE_BYTES));
  await readInto(file, fileBytes - bytes.length - 8 * Math.floor((fileBytes - bytes.length) / 16), bytes);
  const { values, ...guessed } = guessSamples(bytes, named);

  function layoutOf(
    from: RawSuggestions['layouts'][number]['from'],
    [columns, rows]: readonly number[],
    type: VoxelType = guessed.type,
  ) {
    const sliceBytes = columns * rows * bytesPerSample(type);
    const slices = isSlice ? 1 : Math.floor(fileBytes / sliceBytes);
    const size: Vec3 = [columns, rows, isSlice ? run.length : slices];
    return { size, type, endian: guessed.endian, skipBytes: fileBytes - slices * sliceBytes, from };
  }
  // A slanted structure makes the data most alike one voxel beside the true length.
  const around = (length?: number) => (length ? [length, length - 1, length + 1] : []);
  const rowsFor = (columns: number) =>
    isSlice ? [Math.floor(values.length / columns), columns] : around(guessRepeat(values, columns));
  const byContent = around(guessRepeat(values, 1)).flatMap((columns) =>
    rowsFor(columns).map((rows) => layoutOf('content', [columns, rows])),
  );
  const byLength = [guessed.type, ...USUAL_TYPES].flatMap((type) =>
    planesByLength(fileBytes / bytesPerSample(type), isSlice).map((plane) => layoutOf('length', plane, type)),
  );
  const isHeaderless = ({ skipBytes }: RawLayout) => skipBytes === 0;
  const layouts = [
    ...(named.plane ? [layoutOf('name', named.plane)] : []),
    ...byContent.filter(isHeaderless),
    ...byContent.slice(0, isSlice ? 2 : 1),
    ...byLength.filter((layout) => isHeaderless(layout) || isSlice),
  ].filter((layout) => layout.skipBytes >= 0 && layout.size[2] > 0 && !problemWith(first, layout));
  const distinct = new Map(layouts.toReversed().map((layout) => [`${layout.size} ${layout.type}`, layout]));
  const ranked = layouts.filter((layout) => distinct.get(`${layout.size} ${layout.type}`) === layout);
  return {
    fileBytes,
    fileCount: run.length,
    layouts: [...new Set(ranked)].slice(0, MOST_LAYOUTS),
    spacing: named.spacing,
  };
}

/** Shows a slice, the middle one unless `k` is given, even where the layout does not fit: the picture tells how. */
export async function previewRaw(path: string, layout: RawLayout, k = layout.size[2] >> 1): Promise<RawPreview> {
  const { size, type, endian, skipBytes } = layout;
  checkSize(path, size, bytesPerSample(type));
  const first = await rawFileAt(path);
  const files = rawFilesOf(first, layout);
  const slice = newSlice(type, size);
  const perFile = Math.max(Math.floor((unpackedSize(first) - skipBytes) / slice.byteLength), 1);
  const shown = Math.min(Math.max(Math.round(k), 0), perFile * files.length - 1);
  await readInto(files[Math.floor(shown / perFile)], skipBytes + (shown % perFile) * slice.byteLength, bytesOf(slice));
  if (endian === 'big') swapBytes(bytesOf(slice), bytesPerSample(type));
  return { ...thumbnailOf(slice, size, { side: PREVIEW_SIDE }), problem: problemWith(first, layout) };
}

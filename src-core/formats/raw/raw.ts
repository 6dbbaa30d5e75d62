import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Vec3 } from '../../volume/vec3';
import { VOXEL_ARRAYS, type VoxelType } from '../../volume/volume';
import { counted, grouped } from '../faults';
import { isPacked } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { placesInRun, runOf } from '../files/numbered-files';
import { gunzippedSize } from '../files/unpacked-file';
import { alongAxes, statedSpacing } from '../placement';
import type { OpenOptions, RawOptions } from '../scan';
import type { ScanEntry } from '../scan-source';
import { bytesPerSample } from '../voxels/samples';
import { storedEntries } from '../voxels/stored-voxels';
import { fillGaps } from '../voxels/straighten';
import { hintsFromName, type RawHints } from './raw-name';

/** The usual type for each number of bytes in a voxel. */
export const USUAL_TYPES: readonly VoxelType[] = ['uint8', 'uint16', 'float32', 'float64'];

export const unpackedSize = (file: InputFile) => (isPacked(file) ? gunzippedSize(file) : file.size);

function checkRawOptions({ size, type, skipBytes = 0 }: RawOptions): void {
  const isSize = size?.every((side) => Number.isInteger(side) && side > 0) ?? true;
  if (!isSize || !Number.isInteger(skipBytes) || skipBytes < 0 || (type && !Object.hasOwn(VOXEL_ARRAYS, type))) {
    throw new InputError('bad-raw-options', 'A raw scan needs a known type, and whole numbers for size and header.');
  }
}

/** What the user states comes first, then a sidecar, then the names of the file and of a stack's folder. */
export function gatherHints(files: readonly InputFile[], ...stated: (RawHints | undefined)[]): RawHints {
  const fromFolder = files.length > 1 ? hintsFromName(dirname(files[0].path)) : {};
  const all = [fromFolder, hintsFromName(files[0].path), ...stated.toReversed()];
  return Object.fromEntries(
    all.flatMap((hints) => Object.entries(hints ?? {})).filter(([, hint]) => hint !== undefined),
  );
}

function sizeOf(path: string, files: readonly InputFile[], hints: RawHints): Vec3 {
  const { size, plane, type, skipBytes = 0 } = hints;
  if (size) return size[2] === 1 ? [size[0], size[1], files.length] : size;
  if (plane && files.length > 1) return [...plane, files.length];
  const slices =
    plane && type ? (unpackedSize(files[0]) - skipBytes) / (plane[0] * plane[1] * bytesPerSample(type)) : 0;
  if (plane && Number.isInteger(slices) && slices > 0) return [...plane, slices];
  throw new InputError(
    'raw-needs-size',
    `${path} has no header that states its size. For raw voxels, give --size X,Y,Z and --type, or name the file like scan_256x256x128_uint8.raw.`,
  );
}

/**
 * What would make the length fit. Skipping bytes is advised last: where the type or a side is what is wrong, it would
 * load noise or a sheared scan.
 */
function adviceOn(voxelBytes: number, size: Vec3, type: VoxelType, skipBytes: number): string {
  const width = voxelBytes / (size[0] * size[1] * size[2]);
  if (USUAL_TYPES.some((other) => bytesPerSample(other) === width))
    return `: its length fits ${counted(width, 'byte')} a voxel`;
  const sides = size.map((side) => (side * width) / bytesPerSample(type));
  const axis = sides.findLastIndex((side) => side > 0 && Math.abs(side - Math.round(side)) < 1e-9);
  if (axis >= 0) return `: its length fits ${size.with(axis, Math.round(sides[axis])).join(' x ')} voxels, for one`;
  const spare = voxelBytes - size[0] * size[1] * size[2] * bytesPerSample(type);
  const mayBeHeader = spare > 0 && spare < voxelBytes / 4;
  return mayBeHeader
    ? `. Only if both are right, and the rest is a header, give --skip-bytes ${spare + skipBytes}`
    : '';
}

/** A wrong size would shear the scan with no other sign, so the lengths have to agree. */
function checkLengths(
  files: readonly InputFile[],
  size: Vec3,
  type: VoxelType,
  { skipBytes, statedIn }: RawHints,
): string[] {
  const sliceBytes = size[0] * size[1] * bytesPerSample(type);
  const needed = (sliceBytes * size[2]) / files.length + (skipBytes ?? 0);
  const spare = (file: InputFile) => unpackedSize(file) - (isPacked(file) ? needed % 2 ** 32 : needed);
  const odd = files.find((file) => spare(file) !== 0);
  if (!odd) return [];
  const isFooter = (file: InputFile) => spare(file) === spare(odd) && spare(file) > 0 && spare(file) < sliceBytes;
  if (skipBytes !== undefined && files.every(isFooter)) {
    return [`The last ${counted(spare(odd), 'byte')} of ${odd.path} are left unread. Check the size.`];
  }
  const described = `${size.join(' x ')} voxels of ${type}${skipBytes ? ` after a header of ${grouped(skipBytes)}` : ''}`;
  const share: Vec3 = [size[0], size[1], size[2] / files.length];
  const advice = statedIn
    ? `Check that ${statedIn} belongs to it, and that it was copied whole`
    : `Check --size and --type${adviceOn(unpackedSize(odd) - (skipBytes ?? 0), share, type, skipBytes ?? 0)}`;
  throw new InputError(
    'raw-wrong-size',
    `${odd.path} holds ${counted(unpackedSize(odd), 'byte')}, but ${described} need ${grouped(needed)}` +
      `${files.length > 1 ? ` in each of ${files.length} files` : ''}. ${advice}.`,
  );
}

/** One file that holds every slice, or a run of files that share them equally. */
export function readRawFiles(files: readonly InputFile[], options: OpenOptions, sidecar?: RawHints): ScanEntry[] {
  checkRawOptions(options.raw ?? {});
  const path = files.length > 1 ? dirname(files[0].path) : files[0].path;
  const hints = gatherHints(files, options.raw, sidecar);
  const { places, warnings, correction } = placesInRun(files);
  const [columns, rows, stated] = sizeOf(path, files, hints);
  const hasGaps = places[files.length - 1] >= files.length;
  const size: Vec3 = [columns, rows, hasGaps && stated === places[files.length - 1] + 1 ? files.length : stated];
  if (hasGaps ? size[2] !== files.length : size[2] % files.length > 0) {
    const found = `${path} holds ${files.length} raw files, which do not make ${counted(stated, 'slice')}.`;
    throw new InputError('raw-wrong-size', `${found} Check --size, and that no file is missing.`);
  }

  const voxelBytes = ((unpackedSize(files[0]) - (hints.skipBytes ?? 0)) * files.length) / (columns * rows * size[2]);
  const type = hints.type ?? USUAL_TYPES.findLast((usual) => bytesPerSample(usual) <= voxelBytes) ?? 'uint8';
  warnings.push(
    ...checkLengths(files, size, type, options.raw ? { skipBytes: hints.skipBytes } : hints),
    ...(hints.warnings ?? []),
  );
  if (!hints.type) warnings.push(`${path} is read as ${type}, going by its length. Give --type if that is wrong.`);

  const { spacing, spacingAssumed } = statedSpacing(hints.spacing ?? []);
  const [entry] = storedEntries(
    path,
    {
      files: files.map((file) => ({ file, offset: 0, skip: hints.skipBytes })),
      encoding: isPacked(files[0]) ? 'deflate' : 'raw',
      size,
      sample: type,
      bigEndian: hints.endian === 'big',
    },
    { format: 'raw', affine: alongAxes(spacing), spacingAssumed, warnings, correction: hints.correction ?? correction },
  );
  return [{ ...entry, open: async () => fillGaps(path, await entry.open(), places) }];
}

/** A file that holds one slice, or an equal share of them, stands for the numbered run that it belongs to. */
export function rawFilesOf(file: InputFile, raw?: RawOptions): InputFile[] {
  const { size, plane, type, skipBytes = 0 } = gatherHints([file], raw);
  const [columns, rows, slices = 1] = size ?? plane ?? [Infinity, Infinity];
  const heldSlices = (unpackedSize(file) - skipBytes) / (columns * rows);
  if (slices > 1 && heldSlices >= slices * bytesPerSample(type ?? 'uint8')) return [file];
  const run = runOf(file);
  const isShare = Number.isInteger((heldSlices * run.length) / slices) && slices > 1;
  return isShare || heldSlices < 2 * bytesPerSample(type ?? 'float32') ? run : [file];
}

export function readRaw(file: InputFile, options: OpenOptions): ScanEntry[] {
  return readRawFiles(rawFilesOf(file, options.raw), options);
}

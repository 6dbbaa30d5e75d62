import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import type { Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { readUpTo, type InputFile } from '../files/input-file';
import { placesInRun, runOf } from '../files/numbered-files';
import { checkSize } from '../limits';
import { alongAxes, isSpacing, statedSpacing } from '../placement';
import type { ScanEntry, ScanSource } from '../scan-source';
import { bytesPerSample, COLOUR_WARNING } from '../voxels/samples';
import { fillGaps } from '../voxels/straighten';
import { readBmp } from './bmp';
import { readJpeg } from './jpeg';
import type { Page, PictureFile } from './page';
import { readPng } from './png';
import { readTiff } from './tiff';

function readPictureFile(file: InputFile): PictureFile {
  const byFirstByte: Record<number, typeof readTiff | undefined> = { 0x89: readPng, 0x42: readBmp, 0xff: readJpeg };
  const byEnding = /\.png$/i.test(file.path)
    ? readPng
    : /\.bmp$/i.test(file.path)
      ? readBmp
      : /\.jpe?g$/i.test(file.path)
        ? readJpeg
        : readTiff;
  const [first] = readUpTo(file, 0, 1);
  return (first === 0x49 || first === 0x4d ? readTiff : (byFirstByte[first] ?? byEnding))(file);
}

const isSingle = ({ volumes }: PictureFile) => volumes.length === 1 && volumes[0].pages.length === 1;

function sourceOf(path: string, picture: PictureFile, pages: readonly Page[]): ScanSource {
  const [{ columns, rows, type, whiteIsLow }] = pages;
  const size: Vec3 = [columns, rows, pages.length];
  checkSize(path, size, bytesPerSample(type));
  const [x, y, z] = picture.spacing ?? [];
  // Scanners that state only their pixel nearly always have cubic voxels.
  const { spacing } = statedSpacing([x, y, [z, picture.impliedStepMm, x].find(isSpacing)]);
  return {
    format: picture.format,
    size,
    affine: alongAxes(spacing),
    type,
    slope: picture.slope ?? 1,
    intercept: picture.intercept ?? 0,
    spacingAssumed: ![x, y, z].every(isSpacing),
    whiteIsLow,
    warnings: [...(picture.warnings ?? []), ...(pages.some((page) => page.isColour) ? [COLOUR_WARNING] : [])],
    async *read(from: number, to: number, place: (k: number) => VoxelArray) {
      for (let k = from; k < to; k++) {
        const target = place(k);
        await pages[k].read(target);
        yield target;
      }
    },
  };
}

function entriesOfFile(file: InputFile, picture: PictureFile): ScanEntry[] {
  return picture.volumes.map(({ label, pages }, n) => ({
    summary: {
      id: String(n + 1),
      description: label,
      size: [pages[0].columns, pages[0].rows, pages.length],
    },
    open: () => sourceOf(file.path, picture, pages),
  }));
}

function openRun(run: readonly InputFile[], first: PictureFile, progress?: Progress): ScanSource {
  const shapeOf = ({ volumes: [{ pages }] }: PictureFile) =>
    `${pages[0].columns} x ${pages[0].rows}${pages.length > 1 ? ` x ${pages.length}` : ''} pixels of ${pages[0].type}`;
  const pages = run.map((file, n) => {
    progress?.('Reading headers', n / run.length);
    const picture = readPictureFile(file);
    if (shapeOf(picture) === shapeOf(first)) return picture.volumes[0].pages[0];
    const cause = `${file.path} has ${shapeOf(picture)}, and ${run[0].path} has ${shapeOf(first)}.`;
    throw new InputError('unlike-slices', `${cause} Move the one that is no slice out of the folder.`);
  });
  const [folder, { places, warnings }] = [dirname(run[0].path), placesInRun(run)];
  return fillGaps(folder, sourceOf(folder, { ...first, warnings }, pages), places);
}

/** Numbered files of one picture each are a stack; of several pages each, they are separate scans. */
export function readPictureRun(run: readonly InputFile[], progress?: Progress): ScanEntry[] | undefined {
  const first = readPictureFile(run[0]);
  if (run.length === 1) return entriesOfFile(run[0], first);
  if (!isSingle(first)) return undefined;
  const [{ columns, rows }] = first.volumes[0].pages;
  const summary = {
    id: '1',
    description: `${run.length} ${first.format} files`,
    size: [columns, rows, run.length] as const,
  };
  return [{ summary, open: () => openRun(run, first, progress) }];
}

/** One slice stands for the whole stack that it belongs to. */
export function readPicture(file: InputFile, progress?: Progress): ScanEntry[] {
  const picture = readPictureFile(file);
  return (isSingle(picture) && readPictureRun(runOf(file), progress)) || entriesOfFile(file, picture);
}

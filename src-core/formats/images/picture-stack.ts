import { dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import type { Vec3 } from '../../volume/vec3';
import type { VoxelArray } from '../../volume/volume';
import { readUpTo, type InputFile } from '../files/input-file';
import { namesTimeOrChannel, RENUMBERED } from '../files/name-numbers';
import { placesInRun, runOf, standInWarning } from '../files/numbered-files';
import { checkSize } from '../limits';
import { alongAxes, isSpacing, statedSpacing } from '../placement';
import type { ScanEntry, ScanSource } from '../scan-source';
import { isRecord, roleOf, type RunRole } from '../scanners/records';
import { bytesPerSample, COLOUR_WARNING } from '../voxels/samples';
import { fillGaps } from '../voxels/straighten';
import { readBmp } from './bmp';
import { readJpeg } from './jpeg';
import { readOmeCompanion } from './ome';
import type { Calibration, PictureFile, PictureVolume } from './page';
import { readPng } from './png';
import { readTiff } from './tiff';

const READERS: [firstBytes: number[], ending: RegExp, read: (file: InputFile) => PictureFile][] = [
  [[0x49, 0x4d], /\.tiff?$/i, readTiff],
  [[0x89], /\.png$/i, readPng],
  [[0x42], /\.bmp$/i, readBmp],
  [[0xff], /\.jpe?g$/i, readJpeg],
  [[], /\.ome$/i, readOmeCompanion],
];

export function readPictureFile(file: InputFile): PictureFile {
  const [first] = readUpTo(file, 0, 1);
  const reader =
    READERS.find(([bytes]) => bytes.includes(first)) ?? READERS.find(([, ending]) => ending.test(file.path));
  return (reader ?? READERS[0])[2](file);
}

/** Scanners that state only their pixel nearly always have cubic voxels. */
function spacingOf({ spacing: [x, y, z] = [], impliedStepMm }: Calibration): Vec3 {
  return statedSpacing([x, y, [z, impliedStepMm, x].find(isSpacing)]).spacing;
}

function sourceOf(path: string, format: string, volume: PictureVolume): ScanSource {
  const { pages, places = [], standIn, warnings = [], spacing = [] } = volume;
  const [{ columns, rows, type, whiteIsLow }] = pages;
  const size: Vec3 = [columns, rows, pages.length];
  checkSize(path, size, bytesPerSample(type));
  const source: ScanSource = {
    format,
    size,
    affine: alongAxes(spacingOf(volume)),
    type,
    slope: volume.slope ?? 1,
    intercept: volume.intercept ?? 0,
    spacingAssumed: statedSpacing(spacing).spacingAssumed,
    whiteIsLow,
    warnings: [
      ...warnings,
      ...(standIn && pages.length > 1 ? [standInWarning(path, standIn)] : []),
      ...(pages.some((page) => page.isColour) ? [COLOUR_WARNING] : []),
    ],
    correction: volume.correction,
    async *read(from: number, to: number, place: (k: number) => VoxelArray) {
      for (let k = from; k < to; k++) {
        const target = place(k);
        await pages[k].read(target);
        yield target;
      }
    },
  };
  return fillGaps(path, source, places);
}

export function entriesOfFile(file: InputFile, { format, volumes }: PictureFile): ScanEntry[] {
  return volumes.map((volume, n) => {
    const { label, pages, isElsewhere } = volume;
    return {
      summary: { id: String(n + 1), description: label, size: [pages[0].columns, pages[0].rows, pages.length] },
      isMinor: isElsewhere,
      open: () =>
        sourceOf(file.path, format, {
          ...volume,
          correction: volume.correction ?? (namesTimeOrChannel(file) ? RENUMBERED : undefined),
        }),
    };
  });
}

/** The file's pictures as volumes of one slice each, if they all lie at one depth. */
function planesIn({ volumes }: PictureFile, filesAreSlices: boolean): PictureVolume[] | undefined {
  if (!volumes.every(({ pages, standIn }) => pages.length === 1 || (standIn && filesAreSlices))) return undefined;
  return volumes.flatMap(({ standIn, ...volume }) =>
    volume.pages.map((page, n) => ({
      ...volume,
      label: [volume.label, standIn && volume.pages.length > 1 && `${standIn} ${n + 1}`].filter(Boolean).join(', '),
      pages: [page],
    })),
  );
}

function withRole(folder: string, volume: PictureVolume, role: RunRole | undefined): PictureVolume {
  if (role?.kind === 'reconstruction') {
    const correction = { what: `the voxel size is that of ${role.record}`, formerSpacing: spacingOf(volume) };
    return { ...volume, spacing: role.spacing, correction };
  }
  const warning = `Going by ${role?.record}, the pictures in ${folder} are radiographs and not slices. Open their reconstruction.`;
  return role ? { ...volume, warnings: [...(volume.warnings ?? []), warning] } : volume;
}

export interface RunContext {
  /** The scanners' records that may describe the run. */
  readonly records: readonly InputFile[];
  readonly progress?: Progress;
}

/**
 * Numbered files of one slice each are a stack, or one stack for each of their channels. Files of several slices each
 * are separate scans, and give undefined.
 */
export function stacksOfRun(run: readonly InputFile[], first: PictureFile, { records, progress }: RunContext) {
  const { places, step, counts, warnings, correction } = placesInRun(run);
  const planes = run.length > 1 && !first.members?.length ? planesIn(first, counts === 'slice') : undefined;
  const folder = dirname(run[0].path);
  const shapeOf = ({ volumes }: PictureFile) => {
    const [pages, { columns, rows, type }] = [volumes.flatMap((volume) => volume.pages), volumes[0].pages[0]];
    return `${columns} x ${rows}${pages.length > 1 ? ` x ${pages.length}` : ''} pixels of ${type}`;
  };
  const pagesOf = (plane: number) =>
    run.map((file, n) => {
      progress?.('Reading headers', n / run.length);
      const picture = readPictureFile(file);
      const [page, like] = [picture, first].map(({ volumes }) => volumes.flatMap(({ pages }) => pages)[plane]);
      if (shapeOf(picture) === shapeOf(first) && page.columns === like.columns && page.rows === like.rows) return page;
      const cause = `${file.path} has ${shapeOf(picture)}, and ${run[0].path} has ${shapeOf(first)}.`;
      throw new InputError('unlike-slices', `${cause} Move the one that is no slice out of the folder.`);
    });

  return planes?.map((plane, n): ScanEntry => {
    const size = [plane.pages[0].columns, plane.pages[0].rows, run.length] as const;
    const role = roleOf({ first: run[0], size, step }, records);
    const description = [`${run.length} ${first.format} files`, plane.label, role?.kind].filter(Boolean).join(', ');
    const stacked = () => ({
      ...plane,
      pages: pagesOf(n),
      places,
      warnings,
      correction: plane.correction ?? correction,
    });
    return {
      summary: { id: String(n + 1), description, size },
      role: role?.kind,
      open: () => sourceOf(folder, first.format, withRole(folder, stacked(), role)),
    };
  });
}

/** One slice stands for the whole stack that it belongs to. */
export function readPicture(file: InputFile, progress?: Progress): ScanEntry[] {
  const picture = readPictureFile(file);
  if (picture.members?.length || !planesIn(picture, true)) return entriesOfFile(file, picture);
  const run = runOf(file);
  const context = { records: file.neighbours().filter(isRecord), progress };
  return stacksOfRun(run, readPictureFile(run[0]), context) ?? entriesOfFile(file, picture);
}

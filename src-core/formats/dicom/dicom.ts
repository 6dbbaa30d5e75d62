import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { counted, listed } from '../faults';
import { nameOf, type InputFile } from '../files/input-file';
import { groupBy, patternOf } from '../files/numbered-files';
import type { SeriesSummary } from '../scan';
import type { Findings, ScanEntry } from '../scan-source';
import { framesOf, type Frame } from './frames';
import { readHeader, whileParsing } from './header';
import { checkImage, describeImage, type DicomImage } from './image';
import { isMosaic, tilesOf } from './mosaic';
import { segmentsOf } from './segmentation';
import type { Stack } from './split-volumes';
import { openStack } from './stack-source';
import { groupByGeometry, seriesOf, stacksOf } from './stacks';

/** A stack this short, beside a longer one of its series, is a stray: a reference picture or a repeated slice. */
const STRAY_FRAMES = 2;

export function readFrames(file: InputFile): Frame[] {
  return whileParsing(file.path, () => {
    const header = readHeader(file);
    const image = describeImage(file.path, header);
    if (!image) return [];
    if (image.frameCount > 1) checkImage(image);
    const frames = framesOf(header.dataSet, image);
    return isMosaic(header.dataSet) && frames.length === 1 ? tilesOf(header.dataSet, frames[0]) : frames;
  });
}

function isSound(image: DicomImage): boolean {
  try {
    checkImage(image);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Some writers give every file the same UID, so a copy agrees in all else too. The first sound copy is kept. */
function withoutCopies(frames: readonly Frame[], named?: InputFile): Frame[] {
  const identity = ({ image, index, tile, position, sliceLocation, coordinates }: Frame) => {
    const isAnonymous = !position && image.instanceNumber === undefined;
    const places = coordinates.map((coordinate) => coordinate?.label);
    const facts = [image.instanceUid, image.instanceNumber, index, tile, position, sliceLocation, places];
    return [...facts, image.columns, image.rows, image.frameCount, isAnonymous && image.path].join('\n');
  };
  return groupBy(frames, identity).map(
    (copies) =>
      copies.find(({ image }) => copies.length === 1 || image.path === named?.path || isSound(image)) ?? copies[0],
  );
}

const filesOf = (stacks: readonly Stack[]) => [
  ...new Set(stacks.flatMap(({ frames }) => frames.map(({ image }) => nameOf(image.path)))),
];

function summaryOf(
  { image, columns, rows, isLocalizer }: Frame,
  slices: number,
  labels: readonly string[],
): SeriesSummary {
  const { uid, number, modality, description, frameOfReferenceUid } = image.series;
  return {
    id: '',
    description: [description, isLocalizer && 'localizer', ...labels].filter(Boolean).join(', '),
    size: [columns, rows, slices],
    number,
    uid: uid || undefined,
    frameOfReferenceUid: frameOfReferenceUid || undefined,
    modality,
  };
}

/** A segmentation is seldom what is wanted of a folder that also holds its scan. */
function segmentEntries(path: string, series: readonly Frame[], named?: InputFile): ScanEntry[] {
  return groupBy(withoutCopies(series, named), ({ image }) => image.concatenationUid || image)
    .flatMap(groupByGeometry)
    .flatMap(segmentsOf)
    .map(({ number, label, frames, planeCount, filled }) => ({
      summary: summaryOf(frames[0], planeCount, number === undefined ? [] : [`segment ${number}`, label]),
      named: frames.some(({ image }) => image.path === named?.path),
      isMinor: true,
      open: () => ({
        ...openStack(path, filled()),
        correction: { what: "a segmentation's segments are kept apart, and its absent frames are empty" },
      }),
    }));
}

function seriesEntries(path: string, series: readonly Frame[], named?: InputFile): ScanEntry[] {
  if (series.every(({ image }) => image.segmentLabels)) return segmentEntries(path, series, named);
  const frames = withoutCopies(series, named);
  const stacks = stacksOf(frames);
  const longest = stacks.reduce((most, stack) => Math.max(most, stack.frames.length), 0);
  const holdsNamed = (all: readonly Frame[]) => all.some(({ image }) => image.path === named?.path);
  // A stray that the user names leads to its series, if that is a proper one. Otherwise it is opened itself.
  const isProper = stacks.some((stack) => stack.isPlaced && filesOf([stack]).length > STRAY_FRAMES);
  const isStray = ({ frames: own }: Stack) =>
    own.length <= STRAY_FRAMES && own.length < longest && (isProper || !holdsNamed(own));
  const strays = filesOf(stacks.filter(isStray));
  const isNamedStray = stacks.some((stack) => isStray(stack) && holdsNamed(stack.frames));
  const isFanned = longest === 1 && new Set(frames.map(({ orientation }) => orientation?.join())).size > 3;

  const kept = isFanned ? stacks.slice(0, 1) : stacks.filter((stack) => !isStray(stack));
  return kept.map((stack) => {
    return {
      summary: summaryOf(stack.frames[0], stack.frames.length, stack.labels),
      named: isNamedStray || holdsNamed(isFanned ? frames : stack.frames),
      isMinor: stack.frames[0].isLocalizer,
      open() {
        if (isFanned) {
          const cause = `The ${frames.length} images of this series in ${path} are not parallel, and make no volume.`;
          throw new InputError('not-a-volume', `${cause} Choose a series of slices with --series.`);
        }
        const source = openStack(path, stack);
        const copies = series.length - frames.length;
        if (copies > 0) source.warnings.push(`Set aside as copies of others: ${counted(copies, 'slice')}.`);
        if (strays.length > 0)
          source.warnings.push(`Set aside as localizers, repeats or of another size: ${listed(strays)}.`);
        const what = 'the volumes of a series are told apart by all that its files state';
        return stack.labels.length > 0 ? { ...source, correction: { what } } : source;
      },
    };
  });
}

/** The series number where that is enough, and otherwise with a count after it: 3, 6.1, 6.2. */
function withIds(entries: readonly ScanEntry[]): ScanEntry[] {
  const inOrder = entries.toSorted((a, b) => (a.summary.number ?? 0) - (b.summary.number ?? 0));
  return groupBy(inOrder, ({ summary }) => Math.trunc(summary.number ?? 0)).flatMap((alike) =>
    alike.map((entry, n) => {
      const id = `${Math.trunc(entry.summary.number ?? 0)}${alike.length > 1 ? `.${n + 1}` : ''}`;
      return { ...entry, summary: { ...entry.summary, id } };
    }),
  );
}

/** Sorts DICOM files into volumes. A fault in the `named` file is thrown, and one in any other sets that file aside. */
export function findDicom(path: string, files: readonly InputFile[], named?: InputFile, progress?: Progress): Findings {
  const faults: InputError[] = [];
  const ordered = named ? [named, ...files.filter((file) => nameOf(file.path) !== nameOf(named.path))] : files;
  const frames = ordered.flatMap((file, n) => {
    progress?.('Reading headers', n / ordered.length);
    try {
      const own = readFrames(file);
      if (own.length > 0 || file !== named) return own;
      throw new InputError('no-scan', `${path} is a DICOM file that holds no image. Open an image, or its folder.`);
    } catch (error) {
      if (!(error instanceof InputError) || file === named) throw error;
      if (!named || patternOf(file) === patternOf(named)) faults.push(error);
      return [];
    }
  });
  return { entries: withIds(seriesOf(frames).flatMap((series) => seriesEntries(path, series, named))), faults };
}

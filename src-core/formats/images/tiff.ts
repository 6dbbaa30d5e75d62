import { counted, cutShort, damaged } from '../faults';
import type { InputFile } from '../files/input-file';
import { groupBy } from '../files/numbered-files';
import { checkCount } from '../limits';
import { mixChannels, newSlice } from '../voxels/samples';
import { readOme } from './ome';
import type { Page, PictureFile, PictureVolume } from './page';
import { pageCountOf, volumesOf, type PageAxis } from './page-axes';
import { fromImageJ, fromTifffile, PAGE_ORDER, plainCalibration, type TiffDescription } from './tiff-description';
import { directoriesOf, TIFF_TAG as TAG, type Directory } from './tiff-directory';
import { tiffPages, type TiffPageOptions } from './tiff-page';

const REDUCED_OR_MASK = 0b101;
const isOme = (text: string) => /<(\w{1,20}:)?OME[\s>]/.test(text);

/** Pages that one description covers. */
interface Series {
  readonly description: TiffDescription;
  readonly directories: readonly Directory[];
}

function contiguousPages(file: InputFile, directory: Directory, count: number, options: TiffPageOptions): Page[][] {
  if ((directory.numbers(TAG.compression)[0] ?? 1) !== 1)
    throw cutShort(file.path, `it holds one of its ${count} pages`);
  checkCount(file.path, count, 'pages');
  const [columns, rows, bits = 1] = [TAG.columns, TAG.rows, TAG.bitsPerSample].map((tag) => directory.numbers(tag)[0]);
  const pageBytes = rows * Math.ceil((columns * directory.samples * bits) / 8);
  return Array.from({ length: count }, (_, n) => tiffPages(file, directory, { ...options, shift: n * pageBytes }));
}

/** One picture for each column of pages that are the rows of them all. */
function picturesOfRows(rows: readonly Page[]): Page[] {
  const [{ columns: count, rows: columns, type }] = rows;
  return Array.from({ length: count }, (_, column) => ({
    ...rows[0],
    columns,
    rows: rows.length,
    async read(target) {
      const row = newSlice(type, [count, columns]);
      for (const [y, page] of rows.entries()) {
        await page.read(row);
        mixChannels(row, count, column, target.subarray(y * columns, (y + 1) * columns));
      }
    },
  }));
}

function volumesOfSeries(file: InputFile, { description, directories: all }: Series): PictureVolume[] {
  const {
    axes: ofPages,
    sampleAxis,
    columnAxis,
    contiguousPages: count = 1,
    keepsIndices,
    ...calibration
  } = description;
  const shapeOf = (directory: Directory) =>
    [TAG.columns, TAG.rows, TAG.bitsPerSample, TAG.sampleFormat, TAG.samplesPerPixel, TAG.extraSamples]
      .map((tag) => directory.numbers(tag)[0])
      .join();
  const directories = groupBy(all, shapeOf).reduce((most, next) => (next.length > most.length ? next : most));
  const options = { keepsIndices, keepsSamples: sampleAxis !== undefined };
  const stored =
    all.length === 1 && count > 1
      ? contiguousPages(file, all[0], count, options)
      : directories.map((directory) => tiffPages(file, directory, options));
  if (stored.some(({ length }) => length !== stored[0].length))
    throw damaged(file.path, 'its pages differ in their colours');
  const stated = ofPages.slice(columnAxis ? 1 : 0);
  if (columnAxis && stored.length !== pageCountOf(ofPages))
    throw cutShort(file.path, 'it holds fewer rows than it describes');
  const pages = columnAxis
    ? groupBy([...stored.keys()], (n) => Math.floor(n / ofPages[0].count)).map((rows) =>
        picturesOfRows(rows.map((n) => stored[n][0])),
      )
    : stored;

  const warnings: string[] = [];
  if (all.length > directories.length) {
    const others = counted(all.length - directories.length, 'page');
    warnings.push(`Set aside for another size or type: ${others} of ${file.path}.`);
  }
  // A file that holds one slice of a set may describe the whole set, and a recording may stop early.
  const described = pageCountOf(stated);
  const fits = pages.length > 1 && pages.length <= described;
  if (described > 1 && pages.length > described) {
    warnings.push(`${file.path} describes ${described} pages and holds ${pages.length}. They are all taken as slices.`);
  }
  const axes: PageAxis[] = [
    { name: columnAxis ?? sampleAxis ?? 'channel', count: pages[0].length },
    ...(fits ? stated : [{ name: 'slice' as const, count: pages.length }]),
  ];
  return volumesOf(file.path, new Map(pages.flat().entries()), axes).map((volume) => ({
    ...calibration,
    ...volume,
    warnings: [...warnings, ...(volume.warnings ?? [])],
  }));
}

/** tifffile describes each array of a file on its first page. Arrays of one page each are a stack, written by the slice. */
function seriesOf(path: string, directories: readonly Directory[]): Series[] {
  const [first] = directories;
  const imageJ = first
    .descriptions()
    .map((text) => fromImageJ(text, first))
    .find(Boolean);
  if (imageJ) return [{ description: imageJ, directories }];
  const arrays: { description: TiffDescription; directories: Directory[] }[] = [];
  for (const directory of directories) {
    const last = arrays.at(-1);
    const isFull =
      !last || last.description.contiguousPages || last.directories.length >= pageCountOf(last.description.axes);
    const texts = isFull ? directory.descriptions() : [];
    const description = texts.map((text) => fromTifffile(path, text, directory)).find(Boolean);
    if (description) arrays.push({ description, directories: [directory] });
    else if (last) last.directories.push(directory);
    else break;
  }
  if (arrays.length === 1 || arrays.some(({ description }) => description.axes.length > 0)) return arrays;
  return [{ description: { ...plainCalibration(first), axes: [] }, directories }];
}

export function readTiff(file: InputFile): PictureFile {
  const all = [...directoriesOf(file)];
  if (all.length === 0) throw damaged(file.path, 'it has no pages');
  const omeText = all[0].descriptions().find(isOme);
  const ome = omeText && readOme(file, omeText, all);
  const full = all.filter((directory) => ((directory.numbers(TAG.subfileType)[0] ?? 0) & REDUCED_OR_MASK) === 0);
  // A program that edits a file may keep a description that no longer covers its pages.
  const pageCount = (picture: PictureFile) => picture.volumes.reduce((sum, { pages }) => sum + pages.length, 0);
  if (ome && (pageCount(ome) > 1 || full.length <= 1)) return ome;

  const series = seriesOf(file.path, full.length > 0 ? full : all);
  const unread =
    omeText && full.length > 1 ? [`The OME description of ${file.path} does not fit its pages, and is not used.`] : [];
  const volumes = series.flatMap((each, n) =>
    volumesOfSeries(file, each).map((volume, _, own) => ({
      ...volume,
      correction: volume.correction ?? (own.length * series.length > 1 ? PAGE_ORDER : undefined),
      label: [series.length > 1 && `image ${n + 1}`, volume.label].filter(Boolean).join(', '),
      warnings: [...unread, ...(volume.warnings ?? [])],
    })),
  );
  return { format: 'TIFF', volumes };
}

import { counted, cutShort, damaged } from '../faults';
import type { InputFile } from '../files/input-file';
import { groupBy } from '../files/numbered-files';
import { checkCount } from '../limits';
import type { Page, PictureFile } from './page';
import { describeTiff, type PageAxis } from './tiff-description';
import { directoriesOf, TIFF_TAG as TAG, type Directory } from './tiff-directory';
import { tiffPage } from './tiff-page';

const REDUCED_OR_MASK = 0b101;

/** A stack that is saved with no word on its axes is often labelled as time points, or as many channels. */
function sliceAxisOf(axes: readonly PageAxis[]): PageAxis | undefined {
  const longerThan = (name: PageAxis['name'], least: number) =>
    axes.find((axis) => axis.name === name && axis.count > least);
  return longerThan('slice', 1) ?? longerThan('time point', 1) ?? longerThan('channel', 1);
}

function volumesOf(pages: readonly Page[], axes: readonly PageAxis[]): PictureFile['volumes'] {
  const sliceAxis = sliceAxisOf(axes);
  const labelOf = (n: number) =>
    axes
      .flatMap((axis) => {
        const place = n % axis.count;
        n = Math.floor(n / axis.count);
        return axis === sliceAxis || axis.count === 1 ? [] : `${axis.name} ${place + 1}`;
      })
      .join(', ');
  return groupBy([...pages.keys()], labelOf).map((numbers) => ({
    label: labelOf(numbers[0]),
    pages: numbers.map((n) => pages[n]),
  }));
}

function contiguousPages(file: InputFile, directory: Directory, count: number): Page[] {
  if ((directory.numbers(TAG.compression)[0] ?? 1) !== 1)
    throw cutShort(file.path, `it holds one of its ${count} pages`);
  checkCount(file.path, count, 'pages');
  const [columns, rows, bits = 1, channels = 1] = [TAG.columns, TAG.rows, TAG.bitsPerSample, TAG.samplesPerPixel].map(
    (tag) => directory.numbers(tag)[0],
  );
  const pageBytes = rows * Math.ceil((columns * channels * bits) / 8);
  return Array.from({ length: count }, (_, n) =>
    tiffPage(file, directory, { shift: n * pageBytes, keepsIndices: true }),
  );
}

export function readTiff(file: InputFile): PictureFile {
  const all = [...directoriesOf(file)];
  if (all.length === 0) throw damaged(file.path, 'it has no pages');
  const full = all.filter((directory) => ((directory.numbers(TAG.subfileType)[0] ?? 0) & REDUCED_OR_MASK) === 0);
  const shapeOf = (directory: Directory) =>
    [TAG.columns, TAG.rows, TAG.bitsPerSample, TAG.sampleFormat].map((tag) => directory.numbers(tag)[0]).join();
  const directories = groupBy(full.length > 0 ? full : all, shapeOf).reduce((most, next) =>
    next.length > most.length ? next : most,
  );
  const { axes, imageJPages, ...facts } = describeTiff(all[0]);
  const pages =
    all.length === 1 && imageJPages && imageJPages > 1
      ? contiguousPages(file, all[0], imageJPages)
      : directories.map((directory) => tiffPage(file, directory, { keepsIndices: imageJPages !== undefined }));

  const warnings: string[] = [];
  if (full.length > directories.length) {
    warnings.push(
      `Set aside for another size or type: ${counted(full.length - directories.length, 'page')} of ${file.path}.`,
    );
  }
  // A file that holds one slice of a set may describe the whole set.
  const stated = axes.reduce((product, { count }) => product * count, 1);
  if (stated > 1 && pages.length > 1 && stated !== pages.length) {
    warnings.push(`${file.path} describes ${stated} pages and holds ${pages.length}. They are all taken as slices.`);
  }
  return { format: 'TIFF', volumes: volumesOf(pages, stated === pages.length ? axes : []), warnings, ...facts };
}

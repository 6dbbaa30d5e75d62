// What ImageJ and tifffile write into a page's description, and what the resolution tags tell without either.
import { unsupported } from '../faults';
import { MOST_CHANNELS } from '../files/name-numbers';
import { splitField } from '../files/text-header';
import { unitToMm } from '../placement';
import type { Calibration } from './page';
import { pageCountOf, type PageAxis } from './page-axes';
import { TIFF_TAG as TAG, type Directory } from './tiff-directory';

export interface TiffDescription extends Calibration {
  /** How the pages are ordered, the fastest axis first. */
  readonly axes: readonly PageAxis[];
  /** What the several values of a pixel are, if they are no colours. */
  readonly sampleAxis?: PageAxis['name'];
  /** What a page's columns are, if the page is only one row of a picture. The first of the axes then counts the rows. */
  readonly columnAxis?: PageAxis['name'];
  /** The count of pages, where it may be that only the first is listed and the rest follow its pixels. */
  readonly contiguousPages?: number;
  /** ImageJ's palettes only colour the display; the indices are the data. */
  readonly keepsIndices?: boolean;
}

export const PAGE_ORDER = { what: "a TIFF's pages are sorted by the axes that its description states" };

/** Programs write these when they know nothing of the scale. */
const PRINT_DPI = [72, 75, 96, 100, 120, 144, 150, 180, 200, 240, 300, 350, 400, 600, 1200];
const UNIT_DPI = [1, 2.54, 10];
const MM_BY_RESOLUTION_UNIT: Record<number, number | undefined> = { 2: 25.4, 3: 10, 4: 1, 5: 0.001 };

const isAmong = (usual: readonly number[], mm: number) => usual.some((dpi) => Math.abs((dpi * mm) / 25.4 - 1) < 0.002);

/** Drops a pixel size that a program has taken over from a resolution for print, as ImageJ and Bio-Formats do. */
export function withoutPrintResolution(calibration: Calibration): Calibration {
  const [x = NaN, y = NaN, z = NaN] = calibration.spacing ?? [];
  if (!isAmong(PRINT_DPI, x) || !isAmong(PRINT_DPI, y)) return calibration;
  const formerSpacing = [x, y, z || calibration.impliedStepMm || x];
  return { correction: { what: 'a resolution for print is not taken for a spacing', formerSpacing } };
}

const resolutionOf = (directory: Directory) =>
  [TAG.xResolution, TAG.yResolution].map((tag) => directory.numbers(tag)[0]);

export function plainCalibration(directory: Directory): Calibration {
  const unit = MM_BY_RESOLUTION_UNIT[directory.numbers(TAG.resolutionUnit)[0] ?? 2] ?? NaN;
  const spacing = resolutionOf(directory).map((pixels) => unit / pixels);
  return spacing.every((mm) => isAmong([...UNIT_DPI, ...PRINT_DPI], mm)) ? {} : { spacing };
}

export function fromImageJ(text: string, directory: Directory): TiffDescription | undefined {
  if (!/^(ImageJ|SCIFIO)=/.test(text)) return undefined;
  const fields = new Map(text.split('\n').map((line) => splitField(line, '=')));
  const number = (key: string) => Number(fields.get(key)) || undefined;
  const count = (key: string) => Math.max(Math.floor(number(key) ?? 1), 1);
  const unitOf = (key: string) => unitToMm(fields.get(key) ?? fields.get('unit') ?? '') ?? NaN;
  const [x, y = x] = resolutionOf(directory);
  const plain = (!fields.has('unit') && plainCalibration(directory).spacing) || [];
  const calibration = {
    spacing: [
      plain[0] ?? unitOf('unit') / x,
      plain[1] ?? unitOf('yunit') / y,
      Math.abs(number('spacing') ?? NaN) * unitOf('zunit'),
    ],
    // ImageJ leaves out a step of exactly one unit.
    impliedStepMm: number('images') && unitOf('zunit'),
  };
  const mayBePrint = unitOf('unit') >= 10 && (number('spacing') ?? 1) === 1;
  const slices = fields.has('slices')
    ? count('slices')
    : Math.ceil(count('images') / count('channels') / count('frames'));
  const axes: Record<string, PageAxis> = {
    c: { name: 'channel', count: count('channels') },
    z: { name: 'slice', count: slices },
    t: { name: 'time point', count: count('frames') },
  };
  const order = fields.get('order')?.toLowerCase().replace(/^xy/, '') ?? '';
  return {
    ...(mayBePrint ? withoutPrintResolution(calibration) : calibration),
    axes: [...([...order].sort().join('') === 'ctz' ? order : 'czt')].map((letter) => axes[letter]),
    contiguousPages: count('images'),
    keepsIndices: true,
    // Signed 16-bit data are stored unsigned, with the straight line (function 0) that restores them.
    ...(fields.get('cf') === '0' && { slope: number('c1') ?? 1, intercept: number('c0') ?? 0 }),
  };
}

function parseShaped(text: string) {
  const listed = /^(?:shape=\(|\{.*?"shape": ?\[)([\d, ]{1,200})[\])]/s.exec(text)?.[1];
  return {
    shape: listed?.split(',').map(Number).filter(Boolean) ?? [],
    letters: /"axes": ?"(\w+)"/.exec(text)?.[1] ?? '',
    truncated: /"truncated": ?true/.test(text),
  };
}

const NAME_BY_LETTER: Record<string, PageAxis['name'] | undefined> = { T: 'time point', C: 'channel', S: 'channel' };

/** tifffile states the shape of an array, slowest axis first, and may name its axes. Its last axes make one page. */
export function fromTifffile(path: string, text: string, directory: Directory): TiffDescription | undefined {
  const { shape, letters, truncated } = parseShaped(text);
  const [columns, rows, samples = 1] = [TAG.columns, TAG.rows, TAG.samplesPerPixel].map(
    (tag) => directory.numbers(tag)[0],
  );
  const all = shape
    .map((count, n) => ({ count, letter: letters.length === shape.length ? letters[n].toUpperCase() : 'Q' }))
    .filter(({ count }) => count > 1)
    .reverse();
  const inPage = all.splice(0, [columns, rows, samples].filter((count) => count > 1).length);
  if (shape.length === 0 || inPage.reduce((size, { count }) => size * count, 1) !== columns * rows * samples)
    return undefined;

  const isPlanar = directory.numbers(TAG.planarConfiguration)[0] === 2;
  const ofSamples = samples > 1 ? inPage.splice(isPlanar ? -1 : 0, 1)[0] : undefined;
  // An array with its channels last is saved a row of pixels to the page.
  const isShortAndUnnamed = inPage[0]?.letter === 'Q' && columns <= MOST_CHANNELS && all.length > 1;
  const isRowOfPixels =
    samples === 1 &&
    inPage.length === 2 &&
    'YQ'.includes(all[0]?.letter) &&
    (isShortAndUnnamed || 'TCS'.includes(inPage[0].letter));
  const ofColumns = isRowOfPixels ? inPage.shift() : undefined;
  const named = all.slice(ofColumns ? 1 : 0);
  if (inPage.some(({ letter }) => 'TC'.includes(letter))) {
    throw unsupported(
      path,
      `has the axes ${letters}, with times or channels along its pages`,
      'Save it with Y and X last',
    );
  }
  // Of unnamed axes the fastest holds the slices, unless it is as short as channels are and the next is not.
  const unnamed = named.filter(({ letter }) => 'QI'.includes(letter));
  const slices =
    [...named, ofSamples].find((axis) => axis && 'XYZ'.includes(axis.letter)) ??
    unnamed.find(({ count }) => count > MOST_CHANNELS) ??
    unnamed[0];
  const nameOf = (axis: (typeof all)[number]) =>
    axis === slices ? 'slice' : (NAME_BY_LETTER[axis.letter] ?? 'volume');
  const axes = all.map((axis): PageAxis => ({ name: nameOf(axis), count: axis.count }));
  return {
    ...plainCalibration(directory),
    correction: truncated ? PAGE_ORDER : undefined,
    axes,
    sampleAxis: ofSamples && 'ZTC'.includes(ofSamples.letter) ? nameOf(ofSamples) : undefined,
    columnAxis: ofColumns && nameOf(ofColumns),
    contiguousPages: truncated ? pageCountOf(axes) : undefined,
  };
}

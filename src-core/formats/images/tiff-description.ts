// What ImageJ, OME and tifffile write into the first page's description.
import { decodeText } from '../files/input-file';
import { splitField } from '../files/text-header';
import { unitToMm } from '../placement';
import type { PictureFile } from './page';
import { TIFF_TAG as TAG, type Directory } from './tiff-directory';

export interface PageAxis {
  readonly name: 'slice' | 'channel' | 'time point';
  readonly count: number;
}

export interface TiffDescription extends Pick<PictureFile, 'spacing' | 'impliedStepMm' | 'slope' | 'intercept'> {
  /** How the pages are ordered, the fastest axis first. */
  readonly axes: readonly PageAxis[];
  /** ImageJ's count of pages. Beyond 4 GiB it lists only the first, and the rest follow its pixels. */
  readonly imageJPages?: number;
}

/** Programs write these when they know nothing of the scale. */
const SCREEN_AND_PRINT_DPI = [1, 2.54, 10, 72, 75, 96, 100, 120, 144, 150, 200, 240, 300, 600, 1200];
const MM_BY_RESOLUTION_UNIT: Record<number, number | undefined> = { 2: 25.4, 3: 10, 4: 1, 5: 0.001 };

const resolutionOf = (directory: Directory) =>
  [TAG.xResolution, TAG.yResolution].map((tag) => directory.numbers(tag)[0]);

function plainSpacing(directory: Directory): (number | undefined)[] {
  const unit = MM_BY_RESOLUTION_UNIT[directory.numbers(TAG.resolutionUnit)[0] ?? 2] ?? NaN;
  const spacing = resolutionOf(directory).map((pixels) => unit / pixels);
  const isDefault = (mm: number) => SCREEN_AND_PRINT_DPI.some((dpi) => Math.abs((dpi * mm) / 25.4 - 1) < 0.002);
  return spacing.every(isDefault) ? [] : spacing;
}

function fromImageJ(text: string, directory: Directory): TiffDescription {
  const fields = new Map(text.split('\n').map((line) => splitField(line, '=')));
  const number = (key: string) => Number(fields.get(key)) || undefined;
  const unitOf = (key: string) => unitToMm(fields.get(key) ?? fields.get('unit') ?? '') ?? NaN;
  const [x, y = x] = resolutionOf(directory);
  const plain = fields.has('unit') ? [] : plainSpacing(directory);
  // Signed 16-bit data are stored unsigned, with the straight line (function 0) that restores them.
  const line = fields.get('cf') === '0' && { slope: number('c1') ?? 1, intercept: number('c0') ?? 0 };
  return {
    spacing: [
      plain[0] ?? unitOf('unit') / x,
      plain[1] ?? unitOf('yunit') / y,
      Math.abs(number('spacing') ?? NaN) * unitOf('zunit'),
    ],
    // ImageJ leaves out a step of exactly one unit.
    impliedStepMm: number('images') && unitOf('zunit'),
    axes: [
      { name: 'channel', count: number('channels') ?? 1 },
      { name: 'slice', count: number('slices') ?? 1 },
      { name: 'time point', count: number('frames') ?? 1 },
    ],
    imageJPages: number('images') ?? 1,
    ...line,
  };
}

function fromOme(pixels: string, directory: Directory): TiffDescription {
  const attribute = (name: string) => new RegExp(`\\s${name}=["']([^"']*)`).exec(pixels)?.[1];
  const spacing = [...'XYZ'].map(
    (axis) =>
      Number(attribute(`PhysicalSize${axis}`)) * (unitToMm(attribute(`PhysicalSize${axis}Unit`) ?? 'µm') ?? NaN),
  );
  // The colours of a page count among its channels.
  const perPage = directory.numbers(TAG.samplesPerPixel)[0] ?? 1;
  const axes = [...(attribute('DimensionOrder') ?? 'XYZCT').slice(2, 5)].map((letter): PageAxis => {
    const count = Number(attribute(`Size${letter.replace(/[^ZCT]/, '')}`)) || 1;
    if (letter === 'C') return { name: 'channel', count: Math.ceil(count / perPage) };
    return { name: letter === 'Z' ? 'slice' : 'time point', count };
  });
  return { spacing, axes };
}

export function describeTiff(directory: Directory): TiffDescription {
  const text = decodeText(directory.bytes(TAG.description).subarray(0, 2 ** 20)).replaceAll('\0', '');
  if (/^(ImageJ|SCIFIO)=/.test(text)) return fromImageJ(text, directory);
  const pixelsAt = text.search(/<(\w{1,20}:)?Pixels\s/);
  if (pixelsAt >= 0) return fromOme(text.slice(pixelsAt, text.indexOf('>', pixelsAt)), directory);
  const shape = /^\{"shape": \[(\d+), (\d+), \d+, \d+\]/.exec(text)?.slice(1).map(Number);
  const isTimed = shape && (directory.numbers(TAG.samplesPerPixel)[0] ?? 1) === 1;
  const axes: PageAxis[] = isTimed
    ? [
        { name: 'slice', count: shape[1] },
        { name: 'time point', count: shape[0] },
      ]
    : [];
  return { spacing: plainSpacing(directory), axes };
}

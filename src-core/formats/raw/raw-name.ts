import type { Vec3 } from '../../volume/vec3';
import type { VoxelType } from '../../volume/volume';
import { nameOf } from '../files/input-file';
import { toVec3, unitToMm } from '../placement';
import type { RawOptions } from '../scan';
import type { Correction } from '../scan-source';

/** What a name or a sidecar tells of a raw file. */
export interface RawHints extends RawOptions {
  readonly spacing?: Vec3;
  /** Columns and rows, where the number of slices is not told. */
  readonly plane?: readonly [number, number];
  /** The path of the sidecar. */
  readonly statedIn?: string;
  readonly warnings?: readonly string[];
  readonly correction?: Correction;
}

/** One volume as a sidecar states it. */
export interface RawDescription extends RawHints {
  /** Empty where the data have the sidecar's own name. */
  readonly dataNames: readonly string[];
  /** Absent where the sidecar's kind states none. */
  readonly typeName?: string;
  /** The data are picture files, which state their own layout. */
  readonly isPictures?: boolean;
}

const TYPE_WORDS: [pattern: string, type: VoxelType][] = [
  ['uint8|u8|uchar|ubyte', 'uint8'],
  ['s?int8|[is]8', 'int8'],
  ['uint16|u16|ushort|16u', 'uint16'],
  ['s?int16|[is]16|short|16s', 'int16'],
  ['uint32|u32', 'uint32'],
  ['s?int32|[is]32', 'int32'],
  ['float64|f64|double', 'float64'],
  ['float32|f32|float|32f', 'float32'],
  ['8[-_ ]?bits?', 'uint8'],
];

export function typeFromWord(text: string): VoxelType | undefined {
  const mentions = (pattern: string) =>
    new RegExp(`(?<![a-z\\d])(${pattern})(_t)?([lb]e)?(?![a-z\\d])`, 'i').test(text);
  return TYPE_WORDS.find(([pattern]) => mentions(pattern))?.[1];
}

const DECIMAL = String.raw`(\d+(?:\.\d+)?)`;
/** One length alone is as often the size of the specimen, so only three count. */
const SPACING = new RegExp(String.raw`(?<![\d.x])${DECIMAL}x${DECIMAL}x${DECIMAL}[_ ]?(mm|um|µm|nm)(?![a-z])`);

/** Reads names such as `scan_256x256x128_uint16be_0.5x0.5x1mm.raw`. */
export function hintsFromName(path: string): RawHints {
  const name = nameOf(path).toLowerCase().replaceAll('×', 'x');
  const spacing = SPACING.exec(name);
  const rest = spacing ? name.replace(spacing[0], '') : name;
  const sides = /(?<!\d|\d\.)(\d+) ?x ?(\d+)(?: ?x ?(\d+))?(?!\.?\d)/.exec(rest)?.slice(1).map(Number);
  const isBig = /(\d|short|float|double|[^a-z])be(?![a-z])|big[-_ ]?endian|(?<![a-z])msb(?![a-z])/.test(rest);
  const unit = unitToMm(spacing?.[4] ?? '') ?? 1;
  return {
    size: sides?.every((side) => side > 0) ? toVec3(sides) : undefined,
    plane: sides && sides[0] > 0 && sides[1] > 0 ? [sides[0], sides[1]] : undefined,
    type: typeFromWord(rest),
    endian: isBig ? 'big' : undefined,
    spacing: spacing ? toVec3(spacing.slice(1, 4).map((length) => Number(length) * unit)) : undefined,
  };
}

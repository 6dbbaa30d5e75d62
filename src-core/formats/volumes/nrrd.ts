// https://teem.sourceforge.net/nrrd/format.html
import { affineFromAxes } from '../../volume/affine';
import { cross, normalize } from '../../volume/vec3';
import { damaged, quoted, unsupported } from '../faults';
import { isPacked } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { dataFilesOf, headerLines, numbersOf, splitField, wordsOf } from '../files/text-header';
import { alongAxes, byAxis, scaleWorld, statedSpacing, toVec3, unitToMm } from '../placement';
import type { ScanEntry } from '../scan-source';
import { bytesPerSample, type SampleType } from '../voxels/samples';
import {
  gzippedData,
  storedBytes,
  storedEntries,
  type Encoding,
  type Layers,
  type VoxelFacts,
} from '../voxels/stored-voxels';

type Fields = Map<string, string>;

const TYPES: [RegExp, SampleType][] = [
  [/^(signed char|char|int8(_t)?)$/, 'int8'],
  [/^(uchar|unsigned char|uint8(_t)?)$/, 'uint8'],
  [/^((signed )?short( int)?|int16(_t)?)$/, 'int16'],
  [/^(ushort|unsigned short( int)?|uint16(_t)?)$/, 'uint16'],
  [/^((signed )?int|int32(_t)?)$/, 'int32'],
  [/^(uint|unsigned int|uint32(_t)?)$/, 'uint32'],
  [/^(longlong|(signed )?long long( int)?|int64(_t)?)$/, 'int64'],
  [/^(ulonglong|unsigned long long( int)?|uint64(_t)?)$/, 'uint64'],
  [/^float(32)?$/, 'float32'],
  [/^(double|float64)$/, 'float64'],
];

const ENCODINGS: [RegExp, Encoding][] = [
  [/^raw$/, 'raw'],
  [/^(gz|gzip)$/, 'deflate'],
  [/^(ascii|te?xt)$/, 'text'],
  [/^hex$/, 'hex'],
  [/^(bz2|bzip2)$/, 'bzip2'],
];

function readHeader(file: InputFile) {
  const fields: Fields = new Map();
  const listedFiles: string[] = [];
  let dataOffset = file.size;
  for (const { text, end } of headerLines(file)) {
    if (text === '') {
      dataOffset = end;
      break;
    }
    if (/^LIST\b(?!\.)/.test(fields.get('datafile') ?? '')) listedFiles.push(text);
    else if (!/^(#|[^:]*:=)/.test(text)) fields.set(...splitField(text, ':'));
  }
  return { fields, listedFiles, dataOffset };
}

function lookUp<T>(path: string, fields: Fields, key: string, table: [RegExp, T][]): T {
  const value = fields.get(key);
  if (value === undefined) throw damaged(path, `its header has no "${key}"`);
  const found = table.find(([name]) => name.test(value.toLowerCase()));
  if (!found) throw unsupported(path, `has the ${key} ${quoted(value)}`, 'Export it with another');
  return found[1];
}

/** `(1, 0, 0) none (0,1,0)` gives an empty list for each `none`, and for the NaNs that some write instead. */
function vectorsOf(text = ''): number[][] {
  const vectors = text.match(/\([^()]*\)|none/gi) ?? [];
  return vectors.map((vector) => (/^\((?!\s*nan)/i.test(vector) ? vector.slice(1, -1).split(',').map(Number) : []));
}

/** Tells the axes of space from those of colours, components or time. */
function sortAxes(path: string, fields: Fields, sample: SampleType): { spatial: number[]; layers?: Layers } {
  const sizes = numbersOf(fields.get('sizes'));
  if (sizes.length < 2 || sizes.length > 16 || sizes.length !== Number(fields.get('dimension') ?? sizes.length)) {
    throw damaged(path, 'its "sizes" do not describe a volume of its "dimension"');
  }
  const kinds = wordsOf(fields.get('kinds')?.toLowerCase());
  const directions = vectorsOf(fields.get('spacedirections'));
  const spacings = numbersOf(fields.get('spacings'));
  const axes = sizes.map((_, axis) => axis);
  let spatial = axes.filter((axis) =>
    directions.length === sizes.length
      ? directions[axis].length > 0 && (axis < 3 || directions[axis].slice(0, 3).some(Boolean))
      : /^(domain|space|none|\?\?\?)$/.test(kinds[axis] ?? 'none'),
  );
  const isUnmarkedColour = kinds.length === 0 && spacings.length === 0 && directions.length === 0 && sizes[0] <= 4;
  if (spatial.length > 3 && (Number.isNaN(spacings[0]) || isUnmarkedColour)) spatial.shift();
  spatial = spatial.length < 2 ? axes.slice(0, 3) : spatial.slice(0, 3);

  const [first, ...later] = axes.filter((axis) => !spatial.includes(axis) && sizes[axis] !== 1);
  if (first === undefined) return { spatial };
  const before = spatial.filter((axis) => axis < first).length;
  if (before === 1 || later.some((axis) => axis < spatial[spatial.length - 1])) {
    throw unsupported(path, 'interleaves its axes of space with others', 'Export one volume of it');
  }
  const kind = kinds[first] ?? 'vector';
  // ITK and 3D Slicer mark the colours of a picture as a vector.
  const isColour = /^(rgba?|[34])-color$/.test(kind) || (kind === 'vector' && before === 0 && sample === 'uint8');
  const count = sizes[first];
  const isComplex = kind === 'complex' && count === 2 && before === 0;
  const meaning = isColour && (count === 3 || count === 4) ? 'colour' : isComplex ? 'complex' : 'volumes';
  const order = before === 0 ? 'voxel' : before === 2 ? 'slice' : 'volume';
  return { spatial, layers: { count, order, meaning, repeats: later.reduce((all, axis) => all * sizes[axis], 1) } };
}

/** Without space directions, each axis has its own spacing or extent, and samples are cells unless stated. */
function placeByAxis(fields: Fields, spatial: number[]) {
  const [sizes, spacings, mins, maxs] = ['sizes', 'spacings', 'axismins', 'axismaxs'].map((key) =>
    numbersOf(fields.get(key)),
  );
  const centres = wordsOf(fields.get('centerings') ?? fields.get('centers'));
  const isCell = (axis: number) => Number(centres[axis] !== 'node');
  const steps = spatial.map((axis) => spacings[axis] || (maxs[axis] - mins[axis]) / (sizes[axis] - 1 + isCell(axis)));
  const { spacing, spacingAssumed } = statedSpacing(steps.map(Math.abs));
  const signed = byAxis((n) => (steps[n] < 0 ? -spacing[n] : spacing[n]));
  const corner = byAxis((n) => mins[spatial[n]] + (isCell(spatial[n]) * signed[n]) / 2 || 0);
  return { affine: alongAxes(signed, corner), spacingAssumed };
}

function placeInSpace(directions: number[][]) {
  const [i, j, k] = directions.map((vector) => byAxis((axis) => vector[axis] ?? 0));
  return { affine: affineFromAxes(i, j, k ?? normalize(cross(i, j)), [0, 0, 0]), spacingAssumed: k === undefined };
}

function placementOf(path: string, fields: Fields, spatial: number[]): Omit<VoxelFacts, 'format'> {
  // Some writers give no "none" for the axes that are not of space.
  const directions = vectorsOf(fields.get('spacedirections')).filter((vector) => vector.length > 0);
  if (fields.has('spacedirections') && directions.length < spatial.length) {
    throw damaged(path, 'its "space directions" are incomplete');
  }
  const space = fields.get('space')?.toLowerCase() ?? '';
  const [origin] = vectorsOf(fields.get('spaceorigin'));
  const parts = Number(fields.get('spacedimension')) || (/(time|st)$/.test(space) ? 4 : 3);
  if ([...directions, origin ?? []].some((vector) => vector.length > parts)) {
    throw damaged(path, 'its placement has too many numbers, as when it is written with decimal commas');
  }
  const placed = directions.length ? placeInSpace(directions.slice(0, spatial.length)) : placeByAxis(fields, spatial);
  origin?.slice(0, 3).forEach((mm, row) => (placed.affine[4 * row + 3] = mm || 0));

  const unitsOf = (key: string) =>
    fields
      .get(key)
      ?.match(/"[^"]*"|[^\s"]+/g)
      ?.map((unit) => unit.replaceAll('"', ''));
  const axisUnits = unitsOf('units');
  const units = unitsOf('spaceunits')?.slice(0, 3) ?? spatial.map((axis) => axisUnits?.[axis] ?? '');
  const unknown = units.find((unit) => unit !== '' && unitToMm(unit) === undefined);
  const warnings = unknown ? [`${path} states the unit ${quoted(unknown)}, which is taken as millimetres.`] : [];

  const sides = /^(r|l)(?:ight|eft)?[-_ ]?(a|p)(?:nterior|osterior)?[-_ ]?(s|i)/.exec(space)?.slice(1);
  const signs = toVec3(sides?.map((side) => ('lps'.includes(side) ? 1 : -1)) ?? [1, 1, 1]);
  if (space.startsWith('3d-left-handed')) warnings.push(`${path} lies in a left-handed space and may be mirrored.`);
  const factors = byAxis((row) => signs[row] * (unitToMm(units[row] ?? units[0]) ?? 1));
  const spacingAssumed = placed.spacingAssumed || unknown !== undefined;
  return { affine: scaleWorld(placed.affine, factors), spacingAssumed, warnings };
}

function afterLines(file: InputFile, offset: number, count: number): number {
  if (!(count > 0)) return offset;
  for (const { end } of headerLines(file)) if (end > offset && --count <= 0) return end;
  return file.size;
}

export function readNrrd(file: InputFile): ScanEntry[] {
  const { path } = file;
  const { fields, listedFiles, dataOffset } = readHeader(file);
  const sample = lookUp(path, fields, 'type', TYPES);
  const statedEncoding = lookUp(path, fields, 'encoding', ENCODINGS);
  const { spatial, layers } = sortAxes(path, fields, sample);
  const sizes = numbersOf(fields.get('sizes'));
  const endian = fields.get('endian')?.toLowerCase();
  const body = { size: byAxis((n) => sizes[spatial[n]] ?? 1), sample, bigEndian: endian === 'big', layers };

  const detached = fields.get('datafile');
  const holders = detached === undefined ? [file] : dataFilesOf(file, detached, listedFiles);
  const isGzipped = statedEncoding === 'raw' && holders.length > 0 && holders.every(isPacked);
  const encoding = isGzipped ? 'deflate' : statedEncoding;
  const skip = Number(fields.get('byteskip') ?? 0);
  const files = holders.map((holder) => {
    const offset = afterLines(holder, detached === undefined ? dataOffset : 0, Number(fields.get('lineskip')));
    if (encoding === 'deflate') return gzippedData(holder, offset, skip, storedBytes(body) / holders.length);
    if (encoding === 'bzip2') return { file: holder, offset, skip };
    const fromEnd = Math.max(holder.size - storedBytes(body) / holders.length, offset);
    return { file: holder, offset: skip === -1 && encoding === 'raw' ? fromEnd : offset + skip };
  });

  const facts = placementOf(path, fields, spatial);
  if (endian !== 'little' && endian !== 'big' && bytesPerSample(sample) > 1 && encoding !== 'text') {
    facts.warnings?.push(`${path} states no byte order, and is read as little-endian.`);
  }
  return storedEntries(path, { ...body, files, encoding }, { format: 'NRRD', ...facts });
}

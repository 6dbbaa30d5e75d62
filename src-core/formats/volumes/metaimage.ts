// https://docs.itk.org/en/latest/learn/metaio.html
import { affineFromAxes } from '../../volume/affine';
import { scale, type Vec3 } from '../../volume/vec3';
import { damaged, quoted, unsupported } from '../faults';
import { isPacked } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { dataFilesOf, headerLines, numbersOf, splitField } from '../files/text-header';
import { byAxis, scaleWorld, statedSpacing, unitToMm } from '../placement';
import type { ScanEntry } from '../scan-source';
import type { SampleType } from '../voxels/samples';
import { gzippedData, storedBytes, storedEntries, type Layers, type VoxelFacts } from '../voxels/stored-voxels';

type Field = (...keys: string[]) => string | undefined;

const TYPES: Record<string, SampleType | undefined> = {
  MET_CHAR: 'int8',
  MET_UCHAR: 'uint8',
  MET_SHORT: 'int16',
  MET_USHORT: 'uint16',
  MET_INT: 'int32',
  MET_UINT: 'uint32',
  MET_LONG: 'int32',
  MET_ULONG: 'uint32',
  MET_LONG_LONG: 'int64',
  MET_ULONG_LONG: 'uint64',
  MET_FLOAT: 'float32',
  MET_DOUBLE: 'float64',
};

/** A letter names the side where an axis starts, so that RAI runs along LPS. */
const FROM_SIDE: Record<string, Vec3> = {
  R: [1, 0, 0],
  L: [-1, 0, 0],
  A: [0, 1, 0],
  P: [0, -1, 0],
  I: [0, 0, 1],
  S: [0, 0, -1],
};

function readHeader(file: InputFile) {
  const fields = new Map<string, string>();
  const listedFiles: string[] = [];
  let dataOffset = 0;
  for (const { text, end } of headerLines(file)) {
    if (fields.has('elementdatafile')) {
      if (text) listedFiles.push(text);
      continue;
    }
    fields.set(...splitField(text, '='));
    dataOffset = end;
    if (/^local$/i.test(fields.get('elementdatafile') ?? '')) break;
  }
  const field: Field = (...keys) => keys.map((key) => fields.get(key)).find(Boolean);
  return { field, listedFiles, dataOffset };
}

function placementOf(path: string, field: Field, dimensions: number): Omit<VoxelFacts, 'format'> {
  const warnings: string[] = [];
  const steps = numbersOf(field('elementspacing', 'elementsize'));
  const { spacing, spacingAssumed } = statedSpacing(steps.map(Math.abs));
  const matrix = numbersOf(field('transformmatrix', 'rotation', 'orientation'));
  if (matrix.length > 0 && matrix.length < dimensions ** 2) throw damaged(path, 'its TransformMatrix is incomplete');
  const hasMatrix = matrix.some((value) => value !== 0);
  const sides = (!hasMatrix && field('anatomicalorientation')?.match(/^[RLAPIS]{3}/)?.[0]) || 'RAI';
  if (sides !== 'RAI') warnings.push(`${path} is placed by its AnatomicalOrientation ${sides}, which ITK ignores.`);
  const [i, j, k] = [0, 1, 2].map((axis) => {
    const stated = byAxis((row) => (row < dimensions ? matrix[axis * dimensions + row] : 0));
    const direction = hasMatrix && axis < dimensions ? stated : FROM_SIDE[sides[axis]];
    return scale(direction, steps[axis] < 0 ? -spacing[axis] : spacing[axis]);
  });
  const origin = numbersOf(field('offset', 'position', 'origin'));
  const unit = unitToMm(field('distanceunits') ?? '') ?? 1;
  const affine = affineFromAxes(
    i,
    j,
    k,
    byAxis((row) => origin[row] ?? 0),
  );
  return { affine: scaleWorld(affine, [unit, unit, unit]), spacingAssumed, warnings };
}

export function readMetaImage(file: InputFile): ScanEntry[] {
  const { path } = file;
  const { field, listedFiles, dataOffset } = readHeader(file);
  const isTrue = (...keys: string[]) => /^[t1]/i.test(field(...keys) ?? '');
  const [typeName, dataFile, sizes] = [field('elementtype'), field('elementdatafile'), numbersOf(field('dimsize'))];
  if (!typeName || !dataFile || sizes.length < 2 || sizes.length !== Number(field('ndims') ?? sizes.length)) {
    throw damaged(path, 'its header needs ElementType, ElementDataFile, and a DimSize that agrees with NDims');
  }
  const sample = TYPES[typeName.toUpperCase().replace(/_ARRAY$/, '')];
  if (!sample) throw unsupported(path, `has the ElementType ${quoted(typeName)}`);

  const count = Number(field('elementnumberofchannels') ?? 1);
  const isColour = (count === 3 || count === 4) && (sample === 'uint8' || sample === 'uint16');
  const repeats = sizes.slice(3).reduce((all, size) => all * size, 1);
  const layers: Layers = { count, order: 'voxel', meaning: isColour ? 'colour' : 'volumes', repeats };
  const bigEndian = isTrue('binarydatabyteordermsb', 'elementbyteordermsb');
  const body = { size: byAxis((axis) => sizes[axis] ?? 1), sample, bigEndian, layers };

  const isText = field('binarydata') !== undefined && !isTrue('binarydata');
  const isLocal = /^local$/i.test(dataFile);
  const holders = isLocal ? [file] : dataFilesOf(file, dataFile, listedFiles);
  const isGzipped = !isLocal && holders.length > 0 && holders.every(isPacked);
  const encoding = isTrue('compresseddata') || isGzipped ? 'deflate' : isText ? 'text' : 'raw';
  const headerSize = Number(field('headersize') ?? 0);
  const files = holders.map((holder) => {
    if (isGzipped) return gzippedData(holder, 0, headerSize, storedBytes(body) / holders.length);
    const start = isLocal ? dataOffset : 0;
    const length = encoding === 'raw' ? storedBytes(body) / holders.length : Number(field('compresseddatasize'));
    return { file: holder, offset: Math.max(start, headerSize === -1 ? holder.size - length || 0 : headerSize) };
  });
  return storedEntries(
    path,
    { ...body, files, encoding },
    {
      format: 'MetaImage',
      slope: Number(field('elementtointensityfunctionslope')) || 1,
      intercept: Number(field('elementtointensityfunctionoffset')) || 0,
      ...placementOf(path, field, sizes.length),
    },
  );
}

import { bytesOf, joined } from './known-field';

const lines = (fields, separator) =>
  Object.entries(fields)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}${separator}${value}\n`))
    .join('');

/** A NRRD file of the known field's size and placement, but for `changes`. */
export function nrrd(changes, body = '') {
  const fields = {
    type: 'short',
    dimension: 3,
    space: 'left-posterior-superior',
    sizes: '19 17 3',
    'space directions': '(0.3,0.4,0) (-0.64,0.48,-0.6) (-1.2,0.9,2)',
    'space origin': '(11,-7,23)',
    endian: 'little',
    encoding: 'raw',
    ...changes,
  };
  return joined(`NRRD0005\n# note: a comment\nsizes:=a key, not a field\n${lines(fields, ': ')}\n`, body);
}

export function metaImage({ ElementDataFile = 'LOCAL', ...changes }, body = '') {
  const fields = {
    ObjectType: 'Image',
    NDims: 3,
    DimSize: '19 17 3',
    ElementType: 'MET_SHORT',
    TransformMatrix: '0.6 0.8 0 -0.64 0.48 -0.6 -0.48 0.36 0.8',
    Offset: '11 -7 23',
    ElementSpacing: '0.5 1 2.5',
    ...changes,
    ElementDataFile,
  };
  return joined(lines(fields, ' = '), body);
}

/** Stored as floats, and represented as a part of it in shorts. */
export const vgi = (fileLines = '', resolution = '0.5 1 2.5') =>
  '{volume1}\n[representation]\nsize = 19 17 2\ndatatype = unsigned integer\nbitsperelement = 16\n' +
  `[file1]\nFileFormat = raw\nSize = 19 17 3\nDatatype = float\nBitsPerElement = 32\n${fileLines}\n` +
  `{volumeprimitive1}\n[geometry]\nresolution = ${resolution}\nunit = mm\n[volume]\nvolume = volume1\n`;

export const pcr = () =>
  '[ImageData]\nFormat=5\n[VolumeData]\nVolume_SizeX=19\nVolume_SizeY=17\nVolume_SizeZ=3\nVoxelSizeRec=0.05\nFormat=10\n';

export const xtekct = () =>
  '[XTekCT]\nName=a\nProjections=8\nVoxelsX=19\nVoxelsY=17\nVoxelsZ=3\nVoxelSizeX=0.04\nVoxelSizeY=0.04\nVoxelSizeZ=0.04\n';

/** For the known field in shorts, at spacings of 0.5, 1 and 2.5 of the unit. */
export function analyzeHeader(unit = '') {
  const header = Buffer.alloc(348);
  header.writeInt32LE(348);
  header.set(bytesOf([3, 19, 17, 3]), 40);
  header.write(unit, 56);
  header.set(bytesOf([4, 16]), 70);
  header.set(bytesOf([1, 0.5, 1, 2.5], 'float32'), 76);
  return header;
}

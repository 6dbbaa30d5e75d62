import { joined } from './known-field';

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

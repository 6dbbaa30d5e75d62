// The text files that describe a raw volume: `.dat` (Voreen, Inviwo and others), and those of industrial scanners.
import { damaged, quoted, unsupported } from '../faults';
import { findBeside, nameOf, requireBeside, stemOf, type InputFile } from '../files/input-file';
import { headerLines, splitField, tripleOf } from '../files/text-header';
import { isSpacing, unitToMm } from '../placement';
import { readPcr, readXtekct } from '../scanners/records';
import { readVgi } from '../scanners/vgi';
import { typeFromWord, type RawDescription, type RawHints } from './raw-name';

export interface Sidecar {
  readonly data: InputFile[];
  readonly isPictures?: boolean;
  readonly hints: RawHints;
}

function readDat(file: InputFile): RawDescription {
  // The first value of each key counts. Later ones belong to other volumes.
  const fields = new Map([...headerLines(file)].map(({ text }) => splitField(text, ':')).reverse());
  const first = (...keys: string[]) => keys.map((key) => fields.get(key)).find(Boolean);
  return {
    dataNames: [first('objectfilename', 'rawfile') ?? []].flat(),
    typeName: (first('format') ?? '')
      .replace(/^ushort_12$/i, 'ushort')
      .replace(/^char$/i, 'int8')
      .replace(/^(u?int)$/i, '$132'),
    size: tripleOf(first('resolution', 'dimensions')),
    spacing: tripleOf(first('slicethickness', 'spacing'), unitToMm(first('unit') ?? '')),
    endian: /^big/i.test(first('byteorder', 'endianness', 'endianess') ?? '') ? 'big' : undefined,
    skipBytes: Number(first('byteoffset')) || undefined,
  };
}

function descriptionsIn(file: InputFile): RawDescription[] {
  if (/\.vgi$/i.test(file.path)) return readVgi(file);
  return [(/\.pcr$/i.test(file.path) ? readPcr : /\.xtekct$/i.test(file.path) ? readXtekct : readDat)(file)];
}

/** The files that could describe a headerless one, going by their names. */
export function companionsOf(file: InputFile): InputFile[] {
  const stem = stemOf(file.path);
  const isImage = /\.img(\.gz)?$/i.test(file.path);
  const endings = isImage ? ['hdr', 'hdr.gz', 'mhd', 'nhdr'] : ['mhd', 'nhdr', 'dat', 'vgi', 'pcr', 'xtekct'];
  // Nikon reconstructs into a numbered folder within that of the radiographs.
  const above = [stem, stem.replace(/_\d+$/, '')].map((name) => file.resolve(`../${name}.xtekct`)).find(Boolean);
  return endings
    .flatMap((ending) => findBeside(file, `${stem}.${ending}`, `${nameOf(file.path)}.${ending}`) ?? [])
    .concat(above ?? [])
    .filter((other) => nameOf(other.path) !== nameOf(file.path));
}

/** A `.vgi` may leave the voxel's size at 1 where the scanner's own record states it. */
function withScannersSpacing(data: InputFile, hints: RawHints): RawHints {
  if (hints.spacing?.some((mm) => isSpacing(mm) && mm !== 1)) return hints;
  const records = companionsOf(data).filter(({ path }) => /\.(pcr|xtekct)$/i.test(path));
  const { spacing } = records.flatMap(descriptionsIn).find(({ size }) => String(size) === String(hints.size)) ?? {};
  if (!spacing?.every(isSpacing)) return hints;
  return {
    ...hints,
    spacing,
    correction: { what: "the voxel size is that of the scanner's record", formerSpacing: [1, 1, 1] },
  };
}

/** One for each volume described. `named` is the data file that led to the sidecar, if any did. */
export function readSidecar(file: InputFile, named?: InputFile): Sidecar[] {
  return descriptionsIn(file).map(({ dataNames, typeName, isPictures, ...hints }) => {
    const type = typeFromWord(typeName ?? '');
    if (!hints.size) throw damaged(file.path, 'it does not state the size of the volume');
    if (!type && typeName !== undefined && !isPictures)
      throw unsupported(file.path, `states the voxel type ${quoted(typeName)}`);
    const stem = stemOf(file.path);
    // The name is often a path on the machine that wrote it.
    const stated = dataNames.map((name) => name.replace(/^"(.*)"$/, '$1'));
    const data =
      stated.length > 0
        ? stated.map((name) => requireBeside(file, name, `${name}.gz`))
        : [
            named ??
              requireBeside(file, ...(/\.dat$/i.test(file.path) ? [] : [`${stem}.vol`]), `${stem}.raw`, `${stem}.vol`),
          ];
    return { data, isPictures, hints: withScannersSpacing(data[0], { ...hints, type, statedIn: file.path }) };
  });
}

// The text files that describe a raw volume: `.dat` (Voreen, Inviwo and others) and VGStudio's `.vgi`.
import type { VoxelType } from '../../volume/volume';
import { damaged, quoted, unsupported } from '../faults';
import { findBeside, nameOf, requireBeside, stemOf, type InputFile } from '../files/input-file';
import { headerLines, numbersOf, splitField } from '../files/text-header';
import { toVec3, unitToMm } from '../placement';
import { typeFromWord, type RawHints } from './raw-name';

export interface Sidecar {
  readonly data: InputFile;
  readonly hints: RawHints;
}

/** The first value of each key. Later ones belong to other volumes or to the scene's display. */
function fieldsOf(file: InputFile, separator: string): Map<string, string> {
  const fields = new Map<string, string>();
  let files = 0;
  for (const { text } of headerLines(file)) {
    const [key, value] = splitField(text, separator);
    if (/^\[file\d+\]$/i.test(text) && ++files > 1 && !fields.has('resolution')) {
      throw unsupported(file.path, 'lists several data files', 'Open their folder, and give the spacing');
    }
    if (!fields.has(key)) fields.set(key, value);
  }
  return fields;
}

function tripleOf(text: string | undefined, factor = 1) {
  const values = numbersOf(text).map((value) => value * factor);
  return values.length >= 3 ? toVec3(values) : undefined;
}

function sidecarOf(file: InputFile, dataName: string | undefined, typeName: string, hints: RawHints): Sidecar {
  const type: VoxelType | undefined = typeFromWord(typeName);
  if (!hints.size) throw damaged(file.path, 'it does not state the size of the volume');
  if (!type) throw unsupported(file.path, `states the voxel type ${quoted(typeName)}`);
  // The name is often a path on the machine that wrote it.
  const stated = dataName?.replace(/^"(.*)"$/, '$1');
  const data = stated
    ? requireBeside(file, stated)
    : requireBeside(file, `${stemOf(file.path)}.raw`, `${stemOf(file.path)}.vol`);
  return { data, hints: { ...hints, type } };
}

function readDat(file: InputFile): Sidecar {
  const fields = fieldsOf(file, ':');
  const first = (...keys: string[]) => keys.map((key) => fields.get(key)).find(Boolean);
  const typeName = (first('format') ?? '')
    .replace(/^ushort_12$/i, 'ushort')
    .replace(/^char$/i, 'int8')
    .replace(/^(u?int)$/i, '$132');
  return sidecarOf(file, first('objectfilename', 'rawfile'), typeName, {
    size: tripleOf(first('resolution', 'dimensions')),
    spacing: tripleOf(first('slicethickness', 'spacing'), unitToMm(first('unit') ?? '')),
    endian: /^big/i.test(first('byteorder', 'endianness', 'endianess') ?? '') ? 'big' : undefined,
    skipBytes: Number(first('byteoffset')) || undefined,
  });
}

function readVgi(file: InputFile): Sidecar {
  const fields = fieldsOf(file, '=');
  const kind = fields.get('datatype')?.toLowerCase() ?? '';
  const family = kind.startsWith('unsigned') ? 'uint' : kind.includes('integer') ? 'int' : kind;
  return sidecarOf(file, fields.get('name'), `${family}${fields.get('bitsperelement') ?? ''}`, {
    size: tripleOf(fields.get('size')),
    spacing: tripleOf(fields.get('resolution'), unitToMm(fields.get('unit') ?? '')),
    endian: /^big/i.test(fields.get('byteorder') ?? fields.get('endian') ?? '') ? 'big' : undefined,
    skipBytes: Number(fields.get('skipheader')) || undefined,
  });
}

export const readSidecar = (file: InputFile) => (/\.vgi$/i.test(file.path) ? readVgi(file) : readDat(file));

/** The files that could describe a headerless one, going by their names. */
export function companionsOf(file: InputFile): InputFile[] {
  const endings = /\.img(\.gz)?$/i.test(file.path) ? ['hdr', 'hdr.gz', 'mhd', 'nhdr'] : ['mhd', 'nhdr', 'dat', 'vgi'];
  return endings
    .flatMap((ending) => findBeside(file, `${stemOf(file.path)}.${ending}`, `${nameOf(file.path)}.${ending}`) ?? [])
    .filter((other) => nameOf(other.path) !== nameOf(file.path));
}

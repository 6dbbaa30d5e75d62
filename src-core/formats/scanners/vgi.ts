// VGSTUDIO's volume information. `[representation]` is how that program holds a volume in memory, and each `[fileN]`
// how it is stored.
import { quoted } from '../faults';
import { groupBy } from '../files/numbered-files';
import type { InputFile } from '../files/input-file';
import { numbersOf, tripleOf } from '../files/text-header';
import { unitToMm } from '../placement';
import type { RawDescription } from '../raw/raw-name';
import { fieldIn, sectionsOf, type Section } from './sections';

const isFile = ({ name }: Section) => /^file\d*$/.test(name);

/** No specification says in which order, or about which centre, VGSTUDIO applies these. */
function unappliedKeys(sections: readonly Section[]): string[] {
  const isSet = (key: string) => numbersOf(fieldIn(sections, key)).some(Boolean);
  const swap = fieldIn(sections, 'axisswap') ?? fieldIn(sections, 'swapaxes') ?? 'xyz';
  return [isSet('mirror') && 'Mirror', !/^(xyz|0)$/i.test(swap) && 'AxisSwap', isSet('skip') && 'Skip'].filter(
    (key) => key !== false,
  );
}

function describeVolume(path: string, own: readonly Section[], geometry: readonly Section[]): RawDescription {
  const files = own.filter(isFile);
  const stored = [...files.slice(0, 1), ...own.filter((section) => !isFile(section))];
  const field = (key: string) => fieldIn(stored, key);
  const kind = field('datatype')?.toLowerCase() ?? '';
  const family = kind.startsWith('unsigned') ? 'uint' : kind.includes('integer') ? 'int' : kind;
  const [columns, rows, slices = 1] = numbersOf(field('size'));
  const isOfFile = fieldIn(files, 'size') !== undefined;
  const slicesIn = (file: Section) => numbersOf(fieldIn([file], 'size'))[2] ?? 1;
  const isAsRepresented = ['size', 'datatype', 'bitsperelement'].every((key) => field(key) === fieldIn(own, key));
  return {
    dataNames: (files.length > 0 ? files : own).flatMap((section) => fieldIn([section], 'name') ?? []),
    isPictures: !/^raw/i.test(field('fileformat') ?? 'raw'),
    typeName: `${family}${field('bitsperelement') ?? (family === 'float' ? 32 : '')}`,
    size: rows ? [columns, rows, isOfFile ? files.reduce((sum, file) => sum + slicesIn(file), 0) : slices] : undefined,
    spacing: tripleOf(fieldIn(geometry, 'resolution'), unitToMm(fieldIn(geometry, 'unit') ?? '')),
    endian: /^big/i.test(field('byteorder') ?? field('endian') ?? '') ? 'big' : undefined,
    skipBytes: Number(field('skipheader')) || undefined,
    warnings: unappliedKeys(stored).map(
      (key) =>
        `${path} sets ${quoted(key)}, which is not applied. Check the scan's sides and scale against VGSTUDIO's.`,
    ),
    correction: isAsRepresented ? undefined : { what: "a .vgi's type and size are those stated under its file" },
  };
}

export function readVgi(file: InputFile): RawDescription[] {
  const sections = sectionsOf(file);
  const blocks = groupBy(sections, ({ block }) => block);
  const volumes = blocks.filter(([{ block }]) => /^volume\d*$/.test(block));
  const primitives = blocks.filter(([{ block }]) => block.startsWith('volumeprimitive'));
  return (volumes.length > 0 ? volumes : [sections]).map((own, n) => {
    const primitive =
      primitives.find((each) => fieldIn(each, 'volume')?.toLowerCase() === own[0].block) ?? primitives[n];
    return describeVolume(file.path, own, primitive ?? own);
  });
}

import { InputError } from '../../errors';
import { quoted } from '../faults';
import { readHead } from '../files/gzip';
import { readUpTo, type InputFile } from '../files/input-file';
import { childrenOf, xmlRoot } from '../files/xml';
import { decodeText } from '../tables/decode-text';
import { colourOf, type LabelStyle } from './types';

export type LabelTable = ReadonlyMap<string, LabelStyle>;

/** Room for a hundred thousand labels. */
const TABLE_BYTES = 2 ** 24;
/** ITK-SNAP: index, red, green, blue, opacity, two switches and the name in quotes. */
const SNAP_LINE = /^(-?\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+\S+\s+\S+\s+\S+\s+"(.*)"$/;
/** 3D Slicer and FreeSurfer: index, name, red, green, blue and opacity. */
const COLOUR_LINE = /^(-?\d+)\s+(\S+)\s+(\d+)\s+(\d+)\s+(\d+)(?:\s+\d+)?(?:\s+#.*)?$/;

const idOf = (digits: string) => String(BigInt(digits));
const styled = (name: string, bytes: string[]) => ({ name, colour: colourOf(bytes.map((byte) => Number(byte) / 255)) });

export function readLabelTable(file: InputFile): LabelTable {
  const table = new Map<string, LabelStyle>();
  const lines = decodeText(readUpTo(file, 0, TABLE_BYTES), file.path).text.split('\n');
  for (const [at, line] of lines.map((text) => text.trim()).entries()) {
    if (line === '' || line.startsWith('#')) continue;
    const [snap, plain] = [SNAP_LINE.exec(line), COLOUR_LINE.exec(line)];
    if (snap) table.set(idOf(snap[1]), styled(snap[5], snap.slice(2, 5)));
    else if (plain) table.set(idOf(plain[1]), styled(plain[2], plain.slice(3, 6)));
    else {
      throw new InputError(
        'bad-label-table',
        `${file.path} is no table of labels: line ${at + 1} is ${quoted(line)}. Export the label descriptions from ITK-SNAP, or a colour table from 3D Slicer.`,
      );
    }
  }
  return table;
}

/** The table that TotalSegmentator and Connectome Workbench put in a NIfTI file's header extension. */
export function niftiLabelTable(file: InputFile): LabelTable {
  const head = readHead(file, 2 ** 20);
  const [start, end] = [head.indexOf('<LabelTable'), head.indexOf('</LabelTable>')];
  const root = start >= 0 && end > start ? xmlRoot(`${head.toString('utf8', start, end)}</LabelTable>`) : undefined;
  return new Map(
    childrenOf(root, 'Label')
      .filter(({ attributes }) => /^-?\d+$/.test(attributes.Key))
      .map(({ attributes: { Key, Red, Green, Blue }, text }) => [
        idOf(Key),
        { name: text.trim(), colour: colourOf([Red, Green, Blue].map(Number)) },
      ]),
  );
}

// Guy's Image Processing Lab format, of ITK-SNAP's older data: a big-endian header of 256 bytes.
import { unsupported } from '../faults';
import { bodyAt, readWholeHead } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { alongAxes, byAxis, statedSpacing } from '../placement';
import type { ScanEntry } from '../scan-source';
import type { SampleType } from '../voxels/samples';
import { storedEntries, type Layers } from '../voxels/stored-voxels';

const HEADER_BYTES = 256;
const TYPES: Record<number, SampleType | undefined> = {
  7: 'int8',
  8: 'uint8',
  15: 'int16',
  16: 'uint16',
  31: 'uint32',
  32: 'int32',
  64: 'float32',
  65: 'float64',
};

export function readGipl(file: InputFile): ScanEntry[] {
  const header = readWholeHead(file, HEADER_BYTES);
  const sample = TYPES[header.readUInt16BE(8)];
  if (!sample) throw unsupported(file.path, `has the GIPL data type ${header.readUInt16BE(8)}`);
  const size = byAxis((axis) => header.readUInt16BE(2 * axis));
  const layers: Layers = { count: header.readUInt16BE(6) || 1, order: 'volume', meaning: 'volumes' };
  const { spacing, spacingAssumed } = statedSpacing(byAxis((axis) => header.readFloatBE(10 + 4 * axis)));
  const origin = byAxis((axis) => header.readDoubleBE(204 + 8 * axis));
  return storedEntries(
    file.path,
    { ...bodyAt(file, HEADER_BYTES), size, sample, bigEndian: true, layers },
    { format: 'GIPL', affine: alongAxes(spacing, origin), spacingAssumed },
  );
}

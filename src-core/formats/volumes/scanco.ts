// Scanco's ISQ and AIM. The vendor publishes only ISQ's first block; the rest is as ITK's reader and AimIO know it.
import type { Vec3 } from '../../volume/vec3';
import { damaged, unsupported } from '../faults';
import { readWholeHead } from '../files/gzip';
import { readUpTo, type InputFile } from '../files/input-file';
import { alongAxes, byAxis, statedSpacing } from '../placement';
import type { ScanEntry } from '../scan-source';
import type { SampleType } from '../voxels/samples';
import { storedEntries, type Decoder } from '../voxels/stored-voxels';
import { bitCubes, runs, vaxFloatAt, vaxFloats, type MaskLayout } from './scanco-codes';

const BLOCK_BYTES = 512;
const ISQ_SHORTS = 3;
/** Far more than a calibration or a processing log takes. */
const LONGEST_NOTES_BYTES = 2 ** 20;

/** Attenuation is stored times `scaling`. With that of water it gives Hounsfield units, as ITK does. */
function hounsfield(scaling: number, water: number) {
  return scaling > 1 && water > 0 ? { slope: 1000 / (scaling * water), intercept: -1000 } : {};
}

/** The blocks after the first start with a table of up to four parts, each with a name and a length in blocks. */
function waterInIsq(blocks: Buffer): number {
  const nameAt = (entry: number) => blocks.toString('latin1', entry + 8, entry + 24).trim();
  const table = nameAt(0) === 'MultiHeader' ? BLOCK_BYTES : 0;
  let part = table + BLOCK_BYTES;
  for (let entry = table; entry < table + BLOCK_BYTES && part + 2 * BLOCK_BYTES <= blocks.length; entry += 128) {
    // The first half of a VAX double is a VAX float.
    if (nameAt(entry) === 'Calibration') return vaxFloatAt(blocks, part + 688);
    part += BLOCK_BYTES * blocks.readUInt32LE(entry + 24);
  }
  return 0;
}

function readIsq(file: InputFile): ScanEntry[] {
  const header = readWholeHead(file, BLOCK_BYTES);
  if (header.readInt32LE(16) !== ISQ_SHORTS || header.readInt32LE(64) === 0 || /\.(rsq|rad)(;\d+)?$/i.test(file.path)) {
    throw unsupported(file.path, "holds Scanco's radiographs", 'Open their reconstruction, an ISQ or AIM file');
  }
  const size = byAxis((axis) => header.readInt32LE(44 + 4 * axis));
  const { spacing, spacingAssumed } = statedSpacing(
    size.map((side, axis) => header.readInt32LE(56 + 4 * axis) / side / 1000),
  );
  const extraBytes = BLOCK_BYTES * header.readUInt32LE(508);
  const water = waterInIsq(readUpTo(file, BLOCK_BYTES, Math.min(extraBytes, LONGEST_NOTES_BYTES)));
  return storedEntries(
    file.path,
    { files: [{ file, offset: BLOCK_BYTES + extraBytes }], encoding: 'raw', size, sample: 'int16', bigEndian: false },
    { format: 'Scanco ISQ', affine: alongAxes(spacing), spacingAssumed, ...hounsfield(header.readInt32LE(88), water) },
  );
}

/** Version 3 starts with its name, has 64-bit numbers, and states its voxel in nanometres. */
function readAimHeader(file: InputFile) {
  const isWide = readUpTo(file, 0, 12).toString('latin1') === 'AIMDATA_V030';
  const [wordBytes, start, typeAt] = isWide ? [8, 16, 68] : [4, 0, 40];
  const bytes = readWholeHead(file, isWide ? 280 : 160);
  const word = (at: number) => (isWide ? Number(bytes.readBigInt64LE(at)) : bytes.readInt32LE(at));
  const [tableBytes, structBytes, logBytes, dataBytes] = [0, 1, 2, 3].map((n) => word(start + n * wordBytes));
  if (tableBytes !== 5 * wordBytes || structBytes !== (isWide ? 224 : 140)) {
    throw unsupported(file.path, 'is not an AIM of version 2 or 3', 'Write it again with a recent IPL');
  }
  const logAt = start + tableBytes + structBytes;
  if (logBytes < 0) throw damaged(file.path, 'it states an impossible start for its voxels');
  const triple = (n: number, read = word): Vec3 => byAxis((axis) => read(typeAt + 4 + (3 * n + axis) * wordBytes));
  return {
    wordBytes,
    type: bytes.readInt32LE(typeAt),
    position: triple(0),
    size: triple(1),
    margin: triple(2),
    voxelMm: triple(7, (at) => (isWide ? word(at) / 1e6 : vaxFloatAt(bytes, at))),
    log: readUpTo(file, logAt, Math.min(logBytes, LONGEST_NOTES_BYTES)).toString('latin1'),
    offset: logAt + logBytes,
    dataBytes,
  };
}

const AIM_TYPES: Record<number, [SampleType, ((layout: MaskLayout) => Decoder)?] | undefined> = {
  0x010001: ['int8'],
  0x0d0001: ['uint8'],
  0x160001: ['uint8'],
  0x020002: ['int16'],
  0x170002: ['uint16'],
  0x030004: ['int32'],
  0x1a0004: ['float32', () => vaxFloats],
  0x060001: ['int8', bitCubes],
  0x080002: ['int8', (layout) => runs(layout, 'pairs')],
  0x150001: ['int8', (layout) => runs(layout, 'alternating')],
};

function readAim(file: InputFile): ScanEntry[] {
  const header = readAimHeader(file);
  const { size, position, offset, log } = header;
  const [sample, decoderFor] = AIM_TYPES[header.type] ?? [];
  if (!sample) throw unsupported(file.path, `has the AIM data type 0x${header.type.toString(16)}`);
  const { spacing, spacingAssumed } = statedSpacing(header.voxelMm);
  const logged = (key: string) => Number(new RegExp(`^${key} +(\\S+)`, 'm').exec(log)?.[1]);
  return storedEntries(
    file.path,
    {
      files: [{ file, offset }],
      encoding: decoderFor?.(header) ?? 'raw',
      size,
      sample,
      bigEndian: false,
      hasTrailer: true,
    },
    {
      format: 'Scanco AIM',
      affine: alongAxes(
        spacing,
        byAxis((axis) => position[axis] * spacing[axis]),
      ),
      spacingAssumed,
      // A mask keeps the log of the scan that it was made from.
      ...(sample === 'int16' && hounsfield(logged('Mu_Scaling'), logged('HU: mu water'))),
    },
  );
}

export function readScanco(file: InputFile): ScanEntry[] {
  if (readUpTo(file, 0, 13).toString('latin1') === 'CTDATA-HEADER') return readIsq(file);
  if (/\.isq$/i.test(file.path)) throw damaged(file.path, 'it does not start with an ISQ header');
  return readAim(file);
}

// MRC2014 and CCP4 maps: https://www.ccpem.ac.uk/mrc-format/mrc2014/, with IMOD's additions.
import { affineFromAxes, applyAffine } from '../../volume/affine';
import { scale, type Vec3 } from '../../volume/vec3';
import { damaged, unsupported } from '../faults';
import { bodyAt, isGzip, readWholeHead } from '../files/gzip';
import type { InputFile } from '../files/input-file';
import { gunzipped } from '../files/unpacked-file';
import { byAxis, statedSpacing } from '../placement';
import type { ScanEntry } from '../scan-source';
import { fileChunks } from '../voxels/byte-reader';
import { bytesOf, halfToFloat, swapBytes, type SampleType } from '../voxels/samples';
import { storedEntries, type Decoder, type Layers, type VoxelFacts } from '../voxels/stored-voxels';

const HEADER_BYTES = 1024;
const ANGSTROM_MM = 1e-7;
const IMOD_STAMP = 1_146_047_817;
const HALF_FLOATS = 12;
/** A space group from this one up marks a stack of volumes. */
const VOLUME_STACK = 401;

const MODES: Record<number, [SampleType, number, Layers['meaning']] | undefined> = {
  0: ['int8', 1, 'volumes'],
  1: ['int16', 1, 'volumes'],
  2: ['float32', 1, 'volumes'],
  3: ['int16', 2, 'complex'],
  4: ['float32', 2, 'complex'],
  6: ['uint16', 1, 'volumes'],
  [HALF_FLOATS]: ['float32', 1, 'volumes'],
  16: ['uint8', 3, 'colour'],
};

function readHeader(file: InputFile) {
  const bytes = readWholeHead(file, HEADER_BYTES);
  // The machine stamp is often missing, and sides are small numbers in only one byte order.
  const little = [0, 4, 8].every((at) => bytes.readUInt32LE(at) < 2 ** 16) || bytes[212] === 0x44;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const whole = (at: number) => view.getInt32(at, little);
  const real = (at: number) => view.getFloat32(at, little);
  const triple = (read: typeof whole, at: number) => byAxis((axis) => read(at + 4 * axis));
  return {
    bigEndian: !little,
    stored: triple(whole, 0),
    mode: whole(12),
    start: triple(whole, 16),
    intervals: triple(whole, 28),
    cell: triple(real, 40),
    degrees: triple(real, 52),
    /** The axis of the cell, from 1, along which columns, rows and sections run. */
    order: triple(whole, 64),
    spaceGroup: whole(88),
    extraBytes: whole(92),
    origin: triple(real, 196),
    // The standard came to signed bytes late, so IMOD's flag or the stated range overrules it.
    hasUnsignedBytes: whole(152) === IMOD_STAMP ? (whole(156) & 1) === 0 : real(76) >= 0 && real(80) > 127,
  };
}

/** The directions of a crystal's axes: a along x, and b in the xy plane. */
function cellDirections(degrees: Vec3): Vec3[] {
  const [alpha, beta, gamma] = degrees.map((angle) =>
    angle > 0 && angle !== 90 ? Math.cos((angle * Math.PI) / 180) : 0,
  );
  const sine = Math.sqrt(1 - gamma ** 2);
  const y = (alpha - beta * gamma) / sine;
  return [
    [1, 0, 0],
    [gamma, sine, 0],
    [beta, y, Math.sqrt(1 - beta ** 2 - y ** 2)],
  ];
}

function placementOf(path: string, header: ReturnType<typeof readHeader>): Omit<VoxelFacts, 'format'> {
  const { cell, intervals, origin } = header;
  const order = header.order.some(Boolean) ? header.order.map((axis) => axis - 1) : [0, 1, 2];
  if (order.toSorted().join() !== '0,1,2') throw damaged(path, `it states the axes ${header.order.join(', ')}`);
  const angstroms = byAxis((axis) => cell[axis] / intervals[axis]);
  const { spacing, spacingAssumed } = statedSpacing(scale(angstroms, ANGSTROM_MM));
  const directions = cellDirections(header.degrees);
  const [i, j, k] = order.map((axis) => scale(directions[axis], spacing[axis]));
  // Microscopists state an origin, and crystallographers the index of the first voxel.
  const first = origin.some(Boolean)
    ? scale(origin, ANGSTROM_MM)
    : applyAffine(affineFromAxes(i, j, k, [0, 0, 0]), header.start);
  const isSeries = /\.(mrcs|st|ali|preali)$/i.test(path);
  return {
    affine: affineFromAxes(i, j, k, first),
    // Programs that know no scale write one angstrom.
    spacingAssumed: spacingAssumed || angstroms.every((step) => step === 1),
    warnings: isSeries
      ? [`${path} is named as a series of projections, which are not slices. Open its reconstruction.`]
      : [],
  };
}

const halfFloats = (bigEndian: boolean): Decoder => ({
  ratio: 2,
  *chunks(file, offset) {
    for (const chunk of fileChunks(file, offset)) {
      if (bigEndian) swapBytes(chunk.subarray(0, chunk.length & ~1), 2);
      yield bytesOf(Float32Array.from(new Uint16Array(chunk.buffer, 0, chunk.length >> 1), halfToFloat));
    }
  },
});

export function readMrc(file: InputFile): ScanEntry[] {
  const { path } = file;
  const header = readHeader(file);
  const { mode, stored, intervals, bigEndian } = header;
  const [type, count, meaning] = MODES[mode] ?? [];
  if (!type || !count || !meaning)
    throw unsupported(path, `has the MRC mode ${mode}`, 'Export it as integers or floats');
  const slices = header.spaceGroup >= VOLUME_STACK && stored[2] % intervals[2] === 0 ? intervals[2] : stored[2];
  const offset = HEADER_BYTES + header.extraBytes;
  const body =
    mode === HALF_FLOATS
      ? {
          files: [{ file: isGzip(file) ? gunzipped(file) : file, offset }],
          encoding: halfFloats(bigEndian),
          bigEndian: false,
        }
      : { ...bodyAt(file, offset), bigEndian };
  return storedEntries(
    path,
    {
      ...body,
      size: [stored[0], stored[1], slices],
      sample: type === 'int8' && header.hasUnsignedBytes ? 'uint8' : type,
      layers: { count, order: 'voxel', meaning, repeats: stored[2] / slices },
    },
    { format: 'MRC', ...placementOf(path, header) },
  );
}

// The layouts are those of nifti1.h and nifti2.h; Analyze 7.5 shares the first up to its orientation.
import { affineFromAxes, applyAffine, spacingOf, voxelSizeOf, type Affine } from '../../volume/affine';
import { distance, scale, type Vec3 } from '../../volume/vec3';
import { cutShort, damaged, noOrientation, rounded, unsupported } from '../faults';
import { bodyAt, readHead } from '../files/gzip';
import { requireBeside, stemOf, type InputFile } from '../files/input-file';
import { alongAxes, byAxis, isPlacement, rasToLps, scaleWorld, statedSpacing, toVec3, unitToMm } from '../placement';
import type { ScanEntry } from '../scan-source';
import type { SampleType } from '../voxels/samples';
import { storedEntries, type Layers, type VoxelFacts } from '../voxels/stored-voxels';
import { NIFTI_TYPE_CODES } from './nifti-codes';

const COMPOUND_TYPES: Record<number, [SampleType, number, Layers['meaning']] | undefined> = {
  32: ['float32', 2, 'complex'],
  128: ['uint8', 3, 'colour'],
  1792: ['float64', 2, 'complex'],
  2304: ['uint8', 4, 'colour'],
};
const RGB_VECTOR_INTENTS = [2003, 2004];
const UNIT_MM = [1, 1000, 1, 0.001];
/** Spacings that differ by less than this share differ by rounding. */
const SAME_SCALE = 0.01;

function readHeader(file: InputFile) {
  const bytes = readHead(file, 544);
  if (bytes.length < 348) throw cutShort(file.path, 'it ends within its header');
  const little = [348, 540].includes(bytes.readInt32LE(0));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const length = view.getInt32(0, little);
  if (length !== 348 && length !== 540) throw damaged(file.path, 'it does not start with a NIfTI header');
  if (bytes.length < length) throw cutShort(file.path, 'it ends within its header');
  const isTwo = length === 540;
  const short = (at: number) => view.getInt16(at, little);
  const long = (at: number) => Number(view.getBigInt64(at, little));
  const real = (one: number, two: number, n = 0) =>
    isTwo ? view.getFloat64(two + 8 * n, little) : view.getFloat32(one + 4 * n, little);
  const reals = (one: number, two: number, count: number) => Array.from({ length: count }, (_, n) => real(one, two, n));
  const code = (one: number, two: number) => (isTwo ? view.getInt32(two, little) : short(one));
  const magic = bytes.toString('latin1', isTwo ? 4 : 344, isTwo ? 7 : 347);
  return {
    length,
    bigEndian: !little,
    isNifti: /^n[i+][12]$/.test(magic),
    isSingleFile: magic[1] === '+',
    dim: Array.from({ length: 8 }, (_, n) => (isTwo ? long(16 + 8 * n) : view.getUint16(40 + 2 * n, little))),
    datatype: short(isTwo ? 12 : 70),
    intent: code(68, 504),
    pixdim: reals(76, 104, 4),
    voxOffset: isTwo ? long(168) : view.getFloat32(108, little),
    scaling: reals(112, 176, 2),
    unitCode: (isTwo ? view.getInt32(500, little) : bytes[123]) & 7,
    analyzeUnit: bytes.toString('latin1', 56, 60).replace(/[\0.].*/s, ''),
    codes: [code(252, 344), code(254, 348)] as const,
    quaternion: reals(256, 352, 6),
    sform: Float64Array.from(reals(280, 400, 12)),
  };
}

/** The rotation of the unit quaternion (a, b, c, d), a >= 0; a negative `handedness` reverses the third axis. */
function qformToAffine([b, c, d, ...origin]: number[], spacing: Vec3, handedness: number): Affine {
  // Single precision leaves a remainder this small where a is truly 0.
  const remainder = 1 - b * b - c * c - d * d;
  const a = remainder < 1e-7 ? 0 : Math.sqrt(remainder);
  const [x, y, z] = scale(spacing, 1 / (a * a + b * b + c * c + d * d));
  return affineFromAxes(
    scale([a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)], x),
    scale([2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)], y),
    scale([2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c], handedness < 0 ? -z : z),
    toVec3(origin),
  );
}

type Header = ReturnType<typeof readHeader>;
type Placement = Omit<VoxelFacts, 'format'>;

function analyzePlacement(path: string, { pixdim, analyzeUnit }: Header): Placement {
  const { spacing, spacingAssumed } = statedSpacing(pixdim.slice(1).map(Math.abs));
  const unit = unitToMm(analyzeUnit) ?? 1;
  const what = `Analyze's unit (${analyzeUnit}) is applied`;
  return {
    affine: alongAxes(scale(spacing, unit)),
    spacingAssumed,
    warnings: [noOrientation(path)],
    correction: unit === 1 ? undefined : { what, formerSpacing: spacing },
  };
}

/** Readers disagree on which of the header's statements wins, so the user is told wherever it matters. */
function conflictsOf(path: string, size: Vec3, sform: Affine, qform: Affine | undefined, pixdim?: Vec3): string[] {
  const corners = [-1, 0, 1, 2].map((along) => byAxis((axis) => (axis === along ? size[axis] : 0)));
  const isApart = (other: Affine) =>
    corners.some((corner) => distance(applyAffine(sform, corner), applyAffine(other, corner)) > voxelSizeOf(sform));
  const spacing = spacingOf(sform);
  const isRescaled = pixdim?.some((step, axis) => size[axis] > 1 && Math.abs(step / spacing[axis] - 1) > SAME_SCALE);
  const [used, other] = [spacing, pixdim].map((steps) => steps?.map(rounded).join(' x '));
  return [
    qform && isApart(qform) && `${path} states two placements that differ; its sform is used.`,
    isRescaled &&
      `${path} has a spacing of ${used} in its sform, which is used, and of ${other} in its pixdim. Check its scale.`,
  ].filter((warning) => typeof warning === 'string');
}

function niftiPlacement(path: string, header: Header, size: Vec3): Placement {
  const { codes, unitCode } = header;
  const { spacing, spacingAssumed } = statedSpacing(header.pixdim.slice(1).map(Math.abs));
  const forms = { qform: qformToAffine(header.quaternion, spacing, header.pixdim[0]), sform: header.sform };
  const [qform, sform] = [forms.qform, forms.sform].map((form, n) =>
    codes[n] > 0 && isPlacement(form) ? form : undefined,
  );
  const stated = sform ?? qform;
  const affine = scaleWorld(
    stated ? rasToLps(stated) : alongAxes(spacing),
    byAxis(() => UNIT_MM[unitCode] ?? 1),
  );
  const conflicts = sform ? conflictsOf(path, size, sform, qform, spacingAssumed ? undefined : spacing) : [];
  return {
    affine,
    niftiForms: { ...forms, codes: [qform ? codes[0] : 0, sform ? codes[1] : 0], unitCode, chosen: affine },
    spacingAssumed: spacingAssumed && !sform,
    warnings: stated ? conflicts : [noOrientation(path)],
  };
}

export function readNifti(file: InputFile): ScanEntry[] {
  const { path } = file;
  const header = readHeader(file);
  const { dim, datatype, bigEndian } = header;
  if (dim[0] < 1 || dim[0] > 7) throw damaged(path, `it states ${dim[0]} dimensions`);
  // Writers leave zeros for the axes that they do not use.
  const sizes = dim.slice(1, dim[0] + 1).map((side, axis) => (axis > 2 ? side || 1 : side));
  const size = byAxis((axis) => sizes[axis] ?? 1);
  const volumes = sizes.slice(3).reduce((all, side) => all * side, 1);

  const plain = (Object.keys(NIFTI_TYPE_CODES) as SampleType[]).find((type) => NIFTI_TYPE_CODES[type] === datatype);
  const [sample, count, meaning] = COMPOUND_TYPES[datatype] ?? [plain, 1, 'volumes'];
  if (!sample) throw unsupported(path, `has the NIfTI data type ${datatype}`, 'Export it as integers or floats');
  const isPlanarColour = plain && RGB_VECTOR_INTENTS.includes(header.intent) && (volumes === 3 || volumes === 4);
  const layers: Layers = isPlanarColour
    ? { count: volumes, order: 'volume', meaning: 'colour' }
    : { count, order: 'voxel', meaning, repeats: volumes };

  const isPair = !header.isSingleFile && !/\.nii(\.gz)?$/i.test(path);
  const body = isPair
    ? bodyAt(requireBeside(file, `${stemOf(path)}.img`, `${stemOf(path)}.img.gz`), header.voxOffset)
    : bodyAt(file, header.voxOffset < header.length ? header.length + 4 : header.voxOffset);
  const [slope, intercept] = header.scaling;
  const isScaled = Number.isFinite(slope) && slope !== 0 && meaning !== 'colour';
  return storedEntries(
    path,
    { ...body, size, sample, bigEndian, layers },
    {
      format: header.isNifti ? 'NIfTI' : 'Analyze',
      ...(isScaled && { slope, intercept: Number.isFinite(intercept) ? intercept : 0 }),
      ...(header.isNifti ? niftiPlacement(path, header, size) : analyzePlacement(path, header)),
    },
  );
}

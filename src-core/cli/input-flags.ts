import { InvalidArgumentError, Option, type Command } from 'commander';
import type { OpenOptions, RawOptions, Scan } from '../formats/scan';
import type { Vec3 } from '../volume/vec3';
import { VOXEL_ARRAYS } from '../volume/volume';
import { printWarnings, showProgress } from './terminal';
import { parseCount, parseNumbers } from './values';

export type InputFlags = Omit<OpenOptions, 'raw'> & RawOptions;

export const INPUT_HELP = 'a scan: DICOM, NIfTI, NRRD, TIFF, raw or another volume format, as a file, folder or zip';

function wholeNumbers(text: string, least: number, ...counts: number[]): number[] {
  const values = parseNumbers(text, ...counts);
  if (values.every((value) => Number.isInteger(value) && value >= least)) return values;
  throw new InvalidArgumentError(`Give whole numbers of ${least} or more.`);
}

function parseSpacing(text: string): Vec3 {
  const [x, y = x, z = x] = parseNumbers(text, 3, 1);
  if (Math.min(x, y, z) <= 0) throw new InvalidArgumentError('Give lengths above 0.');
  return [x, y, z];
}

function parseSize(text: string): Vec3 {
  const [x, y, z] = wholeNumbers(text.replace(/[x×]/gi, ','), 1, 3);
  return [x, y, z];
}

function parseCrop(text: string): OpenOptions['crop'] {
  const [i0, j0, k0, i1, j1, k1] = wholeNumbers(text, 0, 6);
  return { from: [i0, j0, k0], to: [i1, j1, k1] };
}

function parseDownsample(text: string): Vec3 {
  const [x, y = x, z = x] = wholeNumbers(text, 1, 3, 1);
  return [x, y, z];
}

export function addInputFlags(command: Command): Command {
  const options = [
    new Option('--series <id>', 'which series, echo or time point: its id as `info` lists it, its number or its UID'),
    new Option('--spacing <x,y,z>', "voxel spacing in mm, in place of the file's").argParser(parseSpacing),
    new Option('--crop <i,j,k,i,j,k>', 'open only the voxels from this first to this last').argParser(parseCrop),
    new Option('--downsample <n|x,y,z>', 'average blocks of this many voxels').argParser(parseDownsample),
    new Option('--size <x,y,z>', 'raw: voxels along each axis, the fastest first').argParser(parseSize),
    new Option('--type <type>', 'raw: type of a voxel').choices(Object.keys(VOXEL_ARRAYS)),
    new Option('--endian <order>', 'raw: byte order, little unless given').choices(['little', 'big']),
    new Option('--skip-bytes <n>', 'raw: length of the header of each file').argParser(parseCount),
  ];
  for (const option of options) command.addOption(option.helpGroup('Opening the scan:'));
  return command;
}

export function toOpenOptions(flags: InputFlags): OpenOptions {
  const { series, spacing, crop, downsample, size, type, endian, skipBytes } = flags;
  const raw = { size, type, endian, skipBytes };
  const isRaw = Object.values(raw).some((value) => value !== undefined);
  return { series, spacing, crop, downsample, raw: isRaw ? raw : undefined };
}

/** Opens the scan that a command names, and prints its warnings. */
export async function openInput(path: string, flags: InputFlags, { onDemand = false } = {}): Promise<Scan> {
  const { openScan } = await import('../formats/open-scan');
  const scan = await openScan(path, toOpenOptions(flags), showProgress, { onDemand });
  printWarnings(scan.warnings);
  return scan;
}

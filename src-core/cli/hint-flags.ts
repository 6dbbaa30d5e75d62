import { InvalidArgumentError, Option, type Command } from 'commander';
import { DEFAULT_STIFFNESS, MOST_STIFFNESS } from '../balloon/types';
import { InputError } from '../errors';
import type { SegmentSettings } from '../pipeline/settings';
import type { Barrier, RegionHints } from '../region/types';
import { length, pointAt, type Vec3 } from '../volume/vec3';
import type { Grid } from '../volume/volume';
import { clickOptions, toClickHints, type ClickFlags } from './click-flags';
import { parseNonNegative, parseNumbers, repeated } from './values';

export interface HintFlags extends ClickFlags {
  readonly range?: RegionHints['range'];
  readonly everyPiece?: boolean;
  readonly minRadius?: number;
  readonly box?: RegionHints['boxMm'];
  readonly barrier?: readonly Barrier[];
  readonly barrierPlane?: readonly Barrier[];
  readonly sigma?: number;
  readonly stopAt?: SegmentSettings['stopAt'];
  readonly low?: number;
  readonly high?: number;
  readonly stiffness?: number;
  readonly fillCavities?: boolean;
}

function parseRange(text: string): RegionHints['range'] {
  const [low, high] = parseNumbers(text, 2);
  if (low > high) throw new InvalidArgumentError('Give the lower intensity first, then the higher one.');
  return [low, high];
}

function parseBox(text: string): RegionHints['boxMm'] {
  const values = parseNumbers(text, 6);
  const [min, max] = [Math.min, Math.max].map((pick): Vec3 => {
    const [x, y, z] = [0, 1, 2].map((axis) => pick(values[axis], values[axis + 3]));
    return [x, y, z];
  });
  if (min.some((least, axis) => least === max[axis])) {
    throw new InvalidArgumentError('The box is flat. Give two opposite corners, which differ in x, y and z.');
  }
  return { min, max };
}

function parseBarrierPoint(text: string): Barrier {
  const values = parseNumbers(text, 4);
  if (values[3] <= 0) throw new InvalidArgumentError('Give a radius above 0.');
  return { kind: 'point', centreMm: pointAt(values, 0), radiusMm: values[3] };
}

function parseBarrierPlane(text: string): Barrier {
  const values = parseNumbers(text, 6, 7);
  if (length(pointAt(values, 1)) === 0) throw new InvalidArgumentError('Give a normal other than 0,0,0.');
  if (values[6] <= 0) throw new InvalidArgumentError('Give a radius above 0, or none.');
  return { kind: 'plane', pointMm: pointAt(values, 0), normal: pointAt(values, 1), radiusMm: values.at(6) };
}

function parseStiffness(text: string): number {
  const [stiffness] = parseNumbers(text, 1);
  if (stiffness < 0 || stiffness > MOST_STIFFNESS)
    throw new InvalidArgumentError(`Give a number from 0 to ${MOST_STIFFNESS}.`);
  return stiffness;
}

function toEdgeSettings({ stopAt, sigma, low, high }: HintFlags): SegmentSettings['edges'] {
  if (stopAt === 'edges') return { low, high };
  if (low === undefined && high === undefined && sigma !== 0) return undefined;
  const flag = sigma === 0 ? 'A --sigma of 0' : low === undefined ? '--high' : '--low';
  throw new InputError('needs-edges', `${flag} belongs to the edge map. Add --stop-at edges, or leave it out.`);
}

export function addHintFlags(command: Command): Command {
  const options = [
    ...clickOptions(),
    new Option('--range <low,high>', "the region's intensities; these limits are the boundary").argParser(parseRange),
    new Option('--every-piece', 'take all that lies in the range, with no seed'),
    new Option('--min-radius <mm>', 'enter no opening narrower than a ball of this radius').argParser(parseNonNegative),
    new Option('--box <x,y,z,x,y,z>', 'stay inside the box with these opposite corners').argParser(parseBox),
    new Option('--barrier <x,y,z,radius>', 'a ball that the surface must not enter').argParser(
      repeated(parseBarrierPoint),
    ),
    new Option(
      '--barrier-plane <x,y,z,nx,ny,nz[,radius]>',
      'a plane, or a disc, that the surface must not pass',
    ).argParser(repeated(parseBarrierPlane)),
    new Option('--sigma <mm>', 'the blur under which the boundary is sought').argParser(parseNonNegative),
    new Option('--stop-at <what>', "the end of the seeds' region (default), or the map that `edges` writes").choices([
      'region',
      'edges',
    ]),
    new Option('--low <n>', 'with --stop-at edges: least gradient of a weak edge').argParser(parseNonNegative),
    new Option('--high <n>', 'with --stop-at edges: least gradient of a strong edge').argParser(parseNonNegative),
    new Option(
      '--stiffness <n>',
      `resistance to bending across gaps, 0 to ${MOST_STIFFNESS} (default: ${DEFAULT_STIFFNESS})`,
    ).argParser(parseStiffness),
    new Option('--fill-cavities', 'leave out the shells of enclosed cavities'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Finding the region:'));
  return command;
}

export function requireSeed(flags: HintFlags): void {
  if (flags.seed || flags.seedVoxel || flags.everyPiece) return;
  throw new InputError(
    'no-seed',
    'No seed was given. Name a point inside the region with --seed X,Y,Z or --seed-voxel I,J,K.',
  );
}

export function toSegmentSettings(flags: HintFlags, grid: Grid): SegmentSettings {
  return {
    ...toClickHints(flags, grid),
    range: flags.range,
    everyPiece: flags.everyPiece,
    minRadiusMm: flags.minRadius,
    boxMm: flags.box,
    barriers: [...(flags.barrier ?? []), ...(flags.barrierPlane ?? [])],
    sigmaMm: flags.sigma,
    stopAt: flags.stopAt,
    edges: toEdgeSettings(flags),
    stiffness: flags.stiffness,
    fillCavities: flags.fillCavities,
  };
}

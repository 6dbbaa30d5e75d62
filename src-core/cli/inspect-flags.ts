import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../errors';
import { GAUGE_KINDS, MILLIMETRES_IN, type DeviationSettings, type GaugeRequest, type Unit } from '../inspection/types';
import type { InspectionRequest, NominalSource } from '../pipeline/inspection/request';
import { parsePositive, parseTriple, repeated } from './values';

export interface InspectFlags {
  readonly thickness?: boolean;
  readonly thicknessLimit?: number;
  readonly pores?: boolean;
  readonly gauge?: readonly GaugeRequest[];
  readonly nominal?: string;
  readonly nominalUnit?: Unit;
  readonly alignment?: DeviationSettings['alignment'];
  readonly deviationTolerance?: number;
  readonly csv?: string;
  readonly colourMaps?: string;
}

function parseGauge(text: string): GaugeRequest {
  const [, word = '', point] = /^\s*(\w+)\s*:(.*)$/.exec(text) ?? [];
  const kind = GAUGE_KINDS.find((each) => each === word.toLowerCase());
  if (kind) return { kind, pointMm: parseTriple(point) };
  throw new InvalidArgumentError('Give plane, sphere or cylinder, a colon and a point, as in sphere:12,-3.5,40.');
}

const endingIn = (ending: string) => (path: string) => {
  if (path.toLowerCase().endsWith(ending)) return path;
  throw new InvalidArgumentError(`End the name in ${ending}.`);
};

export const inspectOptions = (): Option[] => [
  new Option('--thickness', 'measure the wall thickness over the whole surface'),
  new Option('--thickness-limit <mm>', 'also give the area that is thinner than this').argParser(parsePositive),
  new Option('--pores', 'list the pores and inclusions'),
  new Option('--gauge <kind:point>', 'fit a plane, sphere or cylinder to the face at X,Y,Z; repeat for more').argParser(
    repeated(parseGauge),
  ),
  new Option('--nominal <file>', 'measure the deviation from this STL, OBJ, PLY or STEP file'),
  new Option('--nominal-unit <unit>', 'the unit of its coordinates (default: mm)').choices(Object.keys(MILLIMETRES_IN)),
  new Option('--alignment <how>', 'none leaves the nominal where it is (default: best-fit)').choices([
    'best-fit',
    'none',
  ]),
  new Option('--deviation-tolerance <mm>', 'give the share within this (default: about half a voxel)').argParser(
    parsePositive,
  ),
  new Option('--csv <file>', 'write the tables: part.csv gives part-pores.csv and so on').argParser(endingIn('.csv')),
  new Option(
    '--colour-maps <file>',
    'write the maps: part.ply gives part-thickness.ply and part-deviation.ply',
  ).argParser(endingIn('.ply')),
];

export function addInspectFlags(command: Command): Command {
  for (const option of inspectOptions()) command.addOption(option.helpGroup('Inspecting:'));
  return command;
}

/** What the flags ask for, on top of what a project has saved. */
export function toInspectionRequest(
  flags: InspectFlags,
  saved: InspectionRequest<NominalSource> = {},
): InspectionRequest<NominalSource> {
  const { thickness, thicknessLimit, pores, gauge, nominalUnit, alignment, deviationTolerance } = flags;
  const deviation = flags.nominal === undefined ? saved.deviation : { nominal: { path: flags.nominal } };
  if (!deviation && (nominalUnit || alignment || deviationTolerance)) {
    throw new InputError('no-nominal', 'There is nothing to compare with. Name the nominal part with --nominal FILE.');
  }
  return {
    thickness: thicknessLimit ? { limitMm: thicknessLimit } : (saved.thickness ?? (thickness ? {} : undefined)),
    pores: pores ?? saved.pores,
    gauges: [...(saved.gauges ?? []), ...(gauge ?? [])],
    deviation: deviation && {
      ...deviation,
      ...(nominalUnit && { unit: nominalUnit }),
      ...(alignment && { alignment }),
      ...(deviationTolerance && { toleranceMm: deviationTolerance }),
    },
  };
}

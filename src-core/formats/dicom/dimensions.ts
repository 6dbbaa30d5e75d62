// What may tell apart the frames that lie at one place: PS3.3, C.7.6.16, C.8.4.8, C.8.9.4 and C.8.13.5.
import type { DataSet } from './data-set';
import { firstStated, type FrameTags } from './frame-tags';
import { PRIVATE, reservedTag, type PrivateTag } from './private-tags';
import { TAG } from './tags';

/** Where a frame lies along one dimension. */
export interface Coordinate {
  /** As a user would name it. Frames with one label belong together. */
  readonly label: string;
  /** Its place in the dimension's natural order, if there is one. */
  readonly rank?: number;
}

interface Dimension {
  readonly of: (tags: FrameTags) => Coordinate | undefined;
  /** It never counts slices, so frames at one position that differ in it are no stack. */
  readonly isNonSpatial?: boolean;
  /** It only numbers things, so the clock has the first word on their order. */
  readonly isCount?: boolean;
}

function measured(name: string, [value]: readonly number[], unit = ''): Coordinate | undefined {
  return Number.isFinite(value) ? { label: `${name} ${Number(value.toPrecision(7))}${unit}`, rank: value } : undefined;
}

const worded = (label: string) => (label ? { label } : undefined);

function vendorNumbers({ dataSet }: FrameTags, name: PrivateTag, usualVr: string, elements = 1): number[] {
  const tag = dataSet.text(TAG.modality) === 'MR' ? reservedTag(dataSet, name) : undefined;
  return tag ? Array.from({ length: elements }, (_, n) => dataSet.numbers(tag + n, usualVr)).flat() : [];
}

/** Nuclear medicine lists one value for each frame. */
const listedIn = (vector: number, name: string): Dimension => ({
  of: ({ dataSet, index }) => measured(name, dataSet.shortAt(vector, index)),
  isNonSpatial: true,
});

export function frameTypeOf(tags: FrameTags): string {
  const macros = [TAG.mrFrameTypeSequence, TAG.ctFrameTypeSequence, TAG.petFrameTypeSequence];
  return macros.map((macro) => tags.text(macro, TAG.frameType)).find(Boolean) ?? tags.dataSet.text(TAG.imageType);
}

/** In the order of GE's codes. */
const COMPONENTS = ['MAGNITUDE', 'PHASE', 'REAL', 'IMAGINARY'];

function componentOf(tags: FrameTags): Coordinate | undefined {
  const [code] = vendorNumbers(tags, PRIVATE.geComponent, 'SS');
  const name = tags.text(TAG.mrFrameTypeSequence, TAG.complexComponent) || COMPONENTS[code];
  return COMPONENTS.includes(name) ? { label: name.toLowerCase(), rank: COMPONENTS.indexOf(name) } : undefined;
}

/** A magnitude comes before the other parts of a complex image, which the type may name by a letter. */
function typeOf(tags: FrameTags): Coordinate {
  const words = frameTypeOf(tags).split('\\').slice(2);
  const part = COMPONENTS.findIndex((name) => words.includes(name) || words.includes(name[0]));
  return { label: words.filter((word) => word && word !== 'NONE').join(' '), rank: Math.max(part, 0) };
}

/** A map that is derived from several echoes states zero, and comes after them. */
function echoTimeOf(tags: FrameTags): Coordinate | undefined {
  const effective = tags.numbers(TAG.echoSequence, TAG.effectiveEchoTime, 'FD');
  const echo = measured('TE', firstStated(effective, tags.dataSet.numbers(TAG.echoTime)), ' ms');
  return echo?.rank === 0 ? { ...echo, rank: Number.MAX_VALUE } : echo;
}

function bValueOf(tags: FrameTags): Coordinate | undefined {
  const stated = firstStated(
    tags.numbers(TAG.diffusionSequence, TAG.bValue, 'FD'),
    vendorNumbers(tags, PRIVATE.siemensBValue, 'IS'),
    // GE adds a billion to some.
    vendorNumbers(tags, PRIVATE.geBValue, 'IS').map((value) => value % 1e9),
    vendorNumbers(tags, PRIVATE.philipsBValue, 'FL'),
    vendorNumbers(tags, PRIVATE.uihBValue, 'FD'),
  );
  return measured('b', stated);
}

function gradientOf(tags: FrameTags): Coordinate | undefined {
  const [macro] = tags.holderOf(TAG.diffusionSequence, TAG.gradientSequence).items(TAG.gradientSequence);
  const direction = firstStated(
    macro?.numbers(TAG.gradientOrientation, 'FD'),
    tags.numbers(TAG.diffusionSequence, TAG.gradientOrientation, 'FD'),
    vendorNumbers(tags, PRIVATE.siemensGradient, 'FD'),
    vendorNumbers(tags, PRIVATE.geGradientX, 'DS', 3),
    vendorNumbers(tags, PRIVATE.philipsGradientX, 'FL', 3),
    vendorNumbers(tags, PRIVATE.uihGradient, 'FD'),
  );
  return direction.length === 3
    ? { label: `direction ${direction.map((part) => Number(part.toFixed(3))).join(' ')}` }
    : undefined;
}

/** From DICOM's YYYYMMDD, which may be empty, and HHMMSS.FFFFFF. The label leaves out the date, which may identify. */
function momentOf(date: string, time: string): Coordinate | undefined {
  const parts = /^(\d\d):?(\d\d)?:?(\d\d(?:\.\d+)?)?/.exec(time)?.slice(1);
  if (!parts) return undefined;
  const [hours, minutes = '00', seconds = '00'] = parts;
  const day = Date.parse(date.replace(/^(\d{4})\.?(\d\d)\.?(\d\d)$/, '$1-$2-$3')) / 1000 || 0;
  const ofDay = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return { label: `at ${hours}:${minutes}:${seconds.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1')}`, rank: day + ofDay };
}

function acquiredAt(tags: FrameTags): Coordinate | undefined {
  const { dataSet } = tags;
  const both =
    tags.text(TAG.frameContentSequence, TAG.frameAcquisitionDateTime) ||
    tags.text(TAG.frameContentSequence, TAG.frameReferenceDateTime) ||
    dataSet.text(TAG.acquisitionDateTime);
  return (
    momentOf(both.slice(0, 8), both.slice(8)) ??
    momentOf(dataSet.text(TAG.acquisitionDate), dataSet.text(TAG.acquisitionTime))
  );
}

const inMacro =
  (name: string, unit: string, ...places: [sequence: number, tag: number, usualVr?: string][]) =>
  (tags: FrameTags) =>
    measured(name, firstStated(...places.map((place) => tags.numbers(...place))), unit);

const plain =
  (name: string, tag: number, usualVr?: string) =>
  ({ dataSet }: { dataSet: DataSet }) =>
    measured(name, dataSet.numbers(tag, usualVr));

const nonSpatial = (of: Dimension['of']): Dimension => ({ of, isNonSpatial: true });

export const STACK: Dimension = {
  of(tags) {
    const id = tags.text(TAG.frameContentSequence, TAG.stackId);
    return id ? { label: `stack ${id}`, rank: Number(id) || 0 } : undefined;
  },
};
export const ACQUISITION_TIME: Dimension = { of: acquiredAt };

/** An enhanced object may number its frames along this many dimensions of its own choice, and rarely uses more. */
const INDEXED_DIMENSIONS = 6;

/** The volumes of a series are counted with the first of these changing most slowly. */
export const DIMENSIONS: readonly Dimension[] = [
  nonSpatial(echoTimeOf),
  nonSpatial(
    inMacro(
      'time point',
      '',
      [TAG.frameContentSequence, TAG.temporalIndex, 'UL'],
      [TAG.frameContentSequence, TAG.temporalPosition],
    ),
  ),
  nonSpatial(inMacro('time', ' s', [TAG.temporalPositionSequence, TAG.timeOffset, 'FD'])),
  nonSpatial(
    inMacro('trigger', ' ms', [TAG.cardiacSequence, TAG.triggerDelay, 'FD'], [TAG.cardiacSequence, TAG.triggerTime]),
  ),
  nonSpatial(inMacro('cardiac phase', '%', [TAG.cardiacSequence, TAG.cardiacPhase, 'FL'])),
  nonSpatial((tags) => measured('phase', vendorNumbers(tags, PRIVATE.philipsPhase, 'IS'))),
  nonSpatial(inMacro('respiratory phase', '%', [TAG.respiratorySequence, TAG.respiratoryPhase, 'FL'])),
  nonSpatial(inMacro('respiratory delay', ' ms', [TAG.respiratorySequence, TAG.respiratoryDelay, 'FD'])),
  nonSpatial(({ dataSet }) => measured('time', dataSet.numbers(TAG.frameReferenceTime), ' ms')),
  listedIn(TAG.energyWindowVector, 'energy window'),
  listedIn(TAG.phaseVector, 'phase'),
  listedIn(TAG.intervalVector, 'R-R interval'),
  listedIn(TAG.timeSlotVector, 'time slot'),
  { of: typeOf },
  { of: componentOf },
  nonSpatial(plain('echo', TAG.echoNumber)),
  nonSpatial(
    inMacro('TI', ' ms', [TAG.modifierSequence, TAG.inversionTimes, 'FD'], [TAG.modifierSequence, TAG.inversionTime]),
  ),
  nonSpatial(bValueOf),
  nonSpatial(gradientOf),
  { of: (tags) => worded(tags.text(TAG.spinLabellingSequence, TAG.spinLabellingContext).toLowerCase()) },
  { of: inMacro('flip angle', '°', [TAG.timingSequence, TAG.flipAngle]) },
  { of: inMacro('TR', ' ms', [TAG.timingSequence, TAG.repetitionTime]) },
  { of: inMacro('tube', ' kV', [TAG.xRayDetailsSequence, TAG.kilovolts]) },
  { of: inMacro('energy', ' keV', [TAG.multiEnergySequence, TAG.monoEnergy, 'FD']) },
  STACK,
  { of: (tags) => worded(tags.text(TAG.reconstructionSequence, TAG.convolutionKernel)) },
  ...Array.from({ length: INDEXED_DIMENSIONS }, (_, n): Dimension => ({
    of: (tags) => measured('index', tags.numbers(TAG.frameContentSequence, TAG.dimensionIndices, 'UL').slice(n)),
  })),
  {
    isCount: true,
    of: inMacro(
      'acquisition',
      '',
      [TAG.frameContentSequence, TAG.frameAcquisitionNumber, 'US'],
      [TAG.frameContentSequence, TAG.acquisitionNumber],
    ),
  },
  ACQUISITION_TIME,
  { of: plain('image', TAG.imageIndex, 'US') },
  { of: ({ dataSet }) => momentOf(dataSet.text(TAG.contentDate), dataSet.text(TAG.contentTime)) },
];

export const coordinatesOf = (tags: FrameTags) => DIMENSIONS.map(({ of }) => of(tags));

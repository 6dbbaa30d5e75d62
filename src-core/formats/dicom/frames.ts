import { add, cross, dot, length, normalize, scale, type Vec3 } from '../../volume/vec3';
import { isSpacing, toVec3 } from '../placement';
import type { DataSet } from './data-set';
import type { DicomImage } from './image';
import { TAG } from './tags';

/** One slice: a file, a frame of one, or a tile of a mosaic. */
export interface Frame {
  readonly image: DicomImage;
  readonly index: number;
  readonly columns: number;
  readonly rows: number;
  /** Counted along the rows of a mosaic. */
  readonly tile?: number;
  /** The centre of the first pixel, in LPS millimetres. */
  readonly position?: Vec3;
  /** Unit vectors along a row and down a column. */
  readonly orientation?: readonly [across: Vec3, down: Vec3];
  readonly spacing?: readonly [across: number, down: number];
  /** These two serve only where positions are missing. */
  readonly sliceLocation?: number;
  readonly statedStepMm?: number;
  readonly slope: number;
  readonly intercept: number;
  readonly isLocalizer: boolean;
  /** What may tell apart two frames at one place, each as a user would name it; empty where the file is silent. */
  readonly traits: readonly string[];
  readonly acquisitionTime: string;
}

/** The first of the traits are facts of time or echo: a single slice that differs in them is no stack. */
export const TIME_TRAITS = 3;

export const AXIAL = [
  [1, 0, 0],
  [0, 1, 0],
] as const;
export const normalOf = ([across, down]: NonNullable<Frame['orientation']> = AXIAL) => normalize(cross(across, down));

function orientationOf(cosines: number[]): Frame['orientation'] {
  const [across, down] = [normalize(toVec3(cosines)), normalize(toVec3(cosines, 3))];
  return cosines.length >= 6 && length(cross(across, down)) > 0.5 ? [across, down] : undefined;
}

/** Looks for a tag in the frame's own functional group, then in the shared one, then among the plain tags. */
function finderFor(dataSet: DataSet, groups: (DataSet | undefined)[]) {
  return (sequence: number, tag: number, usualVr?: string): number[] => {
    const holders = [...groups.map((group) => group?.items(sequence)[0]), dataSet];
    return holders.map((holder) => holder?.numbers(tag, usualVr) ?? []).find((values) => values.length > 0) ?? [];
  };
}

const firstStated = (...choices: number[][]) => choices.find((values) => values.length > 0) ?? [];

function traitsOf(dataSet: DataSet, find: ReturnType<typeof finderFor>, own: DataSet | undefined, imageType: string) {
  const named = (name: string, [value]: number[], unit = '') =>
    value === undefined ? '' : `${name} ${Number(value.toPrecision(6))}${unit}`;
  const plain = (tag: number) => dataSet.numbers(tag);
  const stack = own?.items(TAG.frameContentSequence)[0]?.text(TAG.stackId);
  return [
    named('TE', firstStated(find(TAG.echoSequence, TAG.effectiveEchoTime, 'FD'), plain(TAG.echoTime)), ' ms'),
    named(
      'time point',
      firstStated(find(TAG.frameContentSequence, TAG.temporalIndex, 'UL'), plain(TAG.temporalPosition)),
    ),
    named('trigger', plain(TAG.triggerTime), ' ms'),
    imageType
      .split('\\')
      .slice(2)
      .filter((part) => part && part !== 'NONE')
      .join(' '),
    named('echo', plain(TAG.echoNumber)),
    named('TI', plain(TAG.inversionTime), ' ms'),
    named('b', find(TAG.diffusionSequence, TAG.bValue, 'FD')),
    named('segment', find(TAG.segmentSequence, TAG.segmentNumber, 'US')),
    stack ? `stack ${stack}` : '',
    dataSet.text(TAG.convolutionKernel),
    named('acquisition', plain(TAG.acquisitionNumber)),
  ];
}

/** How far along the normal each frame lies from the one position that a dose grid or a SPECT volume states. */
function frameOffsets(dataSet: DataSet, image: DicomImage): number[] | undefined {
  const doseOffsets = dataSet.numbers(TAG.gridFrameOffsets);
  if (doseOffsets.length >= image.frameCount) return doseOffsets.map((offset) => offset - doseOffsets[0]);
  const [slices, step] = [dataSet.numbers(TAG.sliceVector, 'US'), dataSet.number(TAG.spacingBetweenSlices)];
  return step && slices.length === image.frameCount ? slices.map((slice) => (slice - 1) * step) : undefined;
}

export function framesOf(dataSet: DataSet, image: DicomImage): Frame[] {
  const [shared] = dataSet.items(TAG.sharedGroups);
  const perFrame = dataSet.items(TAG.perFrameGroups);
  const [detector] = dataSet.items(TAG.detectorSequence);
  const offsets = frameOffsets(dataSet, image);
  const imageType = dataSet.text(TAG.imageType);

  function describe(own?: DataSet): Omit<Frame, 'index'> {
    const find = finderFor(dataSet, [own, shared]);
    const position = firstStated(
      find(TAG.planePositionSequence, TAG.position),
      find(TAG.volumePositionSequence, TAG.volumePosition, 'FD'),
      detector?.numbers(TAG.position) ?? [],
      dataSet.numbers(TAG.retiredPosition),
    );
    const cosines = firstStated(
      find(TAG.planeOrientationSequence, TAG.orientation),
      find(TAG.volumeOrientationSequence, TAG.volumeOrientation, 'FD'),
      detector?.numbers(TAG.orientation) ?? [],
      dataSet.numbers(TAG.retiredOrientation),
    );
    const measures = (tag: number) => find(TAG.pixelMeasuresSequence, tag);
    // The distance between rows comes first.
    const [down, across = down] = firstStated(
      ...[TAG.pixelSpacing, TAG.imagerPixelSpacing, TAG.scannedPixelSpacing].map(measures),
    );
    const types = [TAG.mrFrameTypeSequence, TAG.ctFrameTypeSequence].map((tag) =>
      own?.items(tag)[0]?.text(TAG.frameType),
    );
    const frameType = types.find(Boolean) ?? imageType;
    return {
      image,
      columns: image.columns,
      rows: image.rows,
      position: position.length >= 3 ? toVec3(position) : undefined,
      orientation: orientationOf(cosines),
      spacing: isSpacing(across) && isSpacing(down) ? [across, down] : undefined,
      sliceLocation: dataSet.number(TAG.sliceLocation),
      statedStepMm: [...measures(TAG.spacingBetweenSlices), ...measures(TAG.sliceThickness)]
        .map(Math.abs)
        .find(isSpacing),
      slope: find(TAG.valueTransformationSequence, TAG.rescaleSlope)[0] || 1,
      intercept: find(TAG.valueTransformationSequence, TAG.rescaleIntercept)[0] ?? 0,
      isLocalizer: /LOCALIZER|SCOUT/i.test(frameType),
      traits: traitsOf(dataSet, find, own, frameType),
      acquisitionTime: dataSet.text(TAG.acquisitionTime),
    };
  }

  const common = perFrame.length < image.frameCount ? describe() : undefined;
  return Array.from({ length: image.frameCount }, (_, index) => {
    const frame = common ?? describe(perFrame[index]);
    if (!common || !offsets) return { ...frame, index };
    return {
      ...frame,
      index,
      position: add(frame.position ?? [0, 0, 0], scale(normalOf(frame.orientation), offsets[index])),
    };
  });
}

/** The distance of a frame's plane from the world's origin. */
export const depthOf = (frame: Frame, normal: Vec3) => dot(frame.position ?? [0, 0, 0], normal);

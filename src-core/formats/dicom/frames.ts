import { add, cross, length, normalize, scale, type Vec3 } from '../../volume/vec3';
import { isSpacing, toVec3 } from '../placement';
import type { DataSet } from './data-set';
import { coordinatesOf, frameTypeOf, type Coordinate } from './dimensions';
import { firstStated, FrameTags } from './frame-tags';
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
  /** An ultrasound region states the spacing, and no tag of the image does. */
  readonly isRegionSpacing?: boolean;
  /** These serve only where positions are missing. */
  readonly sliceLocation?: number;
  readonly statedStepMm?: number;
  readonly isStepAThickness: boolean;
  readonly slope: number;
  readonly intercept: number;
  readonly isLocalizer: boolean;
  /** Its place along each of `DIMENSIONS`, where the file states it. */
  readonly coordinates: readonly (Coordinate | undefined)[];
  /** The number of the segment that it is a mask of. */
  readonly segment?: number;
  /** A segmentation left it out, so its pixels are zero. */
  readonly isAbsent?: boolean;
}

export const AXIAL = [
  [1, 0, 0],
  [0, 1, 0],
] as const;
export const normalOf = ([across, down]: NonNullable<Frame['orientation']> = AXIAL) => normalize(cross(across, down));

function orientationOf(cosines: number[]): Frame['orientation'] {
  const [across, down] = [normalize(toVec3(cosines)), normalize(toVec3(cosines, 3))];
  return cosines.length >= 6 && length(cross(across, down)) > 0.5 ? [across, down] : undefined;
}

const [TWO_DIMENSIONAL, CENTIMETRES] = [1, 3];

/** PS3.3, C.8.5.5. Regions of tissue at different scales leave the picture with no one spacing. */
function regionSpacing(dataSet: DataSet): number[] {
  const spacings = dataSet
    .items(TAG.ultrasoundRegionSequence)
    .filter((region) => (region.number(TAG.regionFormat, 'US') ?? TWO_DIMENSIONAL) === TWO_DIMENSIONAL)
    .filter((region) => [TAG.regionUnitX, TAG.regionUnitY].every((tag) => region.number(tag, 'US') === CENTIMETRES))
    .map((region) => [TAG.regionDeltaY, TAG.regionDeltaX].map((tag) => 10 * Math.abs(region.number(tag, 'FD') ?? 0)));
  const agree = spacings.every((spacing) => spacing.every((mm, axis) => Math.abs(mm / spacings[0][axis] - 1) < 1e-3));
  return (agree && spacings[0]) || [];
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
  const ofRegion = regionSpacing(dataSet);

  function describe(tags: FrameTags): Omit<Frame, 'index' | 'coordinates'> {
    const find = tags.numbers.bind(tags);
    const position = firstStated(
      find(TAG.planePositionSequence, TAG.position),
      find(TAG.volumePositionSequence, TAG.volumePosition, 'FD'),
      detector?.numbers(TAG.position),
      dataSet.numbers(TAG.retiredPosition),
    );
    const cosines = firstStated(
      find(TAG.planeOrientationSequence, TAG.orientation),
      find(TAG.volumeOrientationSequence, TAG.volumeOrientation, 'FD'),
      detector?.numbers(TAG.orientation),
      dataSet.numbers(TAG.retiredOrientation),
    );
    const measures = (tag: number) => find(TAG.pixelMeasuresSequence, tag);
    const ofImage = firstStated(...[TAG.pixelSpacing, TAG.imagerPixelSpacing, TAG.scannedPixelSpacing].map(measures));
    // The distance between rows comes first.
    const [down, across = down] = firstStated(ofImage, ofRegion);
    const [stepMm, thicknessMm] = [TAG.spacingBetweenSlices, TAG.sliceThickness].map((tag) =>
      measures(tag).map(Math.abs).find(isSpacing),
    );
    return {
      image,
      columns: image.columns,
      rows: image.rows,
      position: position.length >= 3 ? toVec3(position) : undefined,
      orientation: orientationOf(cosines),
      spacing: isSpacing(across) && isSpacing(down) ? [across, down] : undefined,
      sliceLocation: dataSet.number(TAG.sliceLocation),
      isRegionSpacing: ofImage.length === 0 && ofRegion.length > 0,
      statedStepMm: stepMm ?? thicknessMm,
      isStepAThickness: stepMm === undefined,
      slope: find(TAG.valueTransformationSequence, TAG.rescaleSlope)[0] || 1,
      intercept: find(TAG.valueTransformationSequence, TAG.rescaleIntercept)[0] ?? 0,
      isLocalizer: /LOCALIZER|SCOUT/i.test(frameTypeOf(tags)),
      segment: find(TAG.segmentSequence, TAG.segmentNumber, 'US')[0],
    };
  }

  const common = perFrame.length < image.frameCount ? describe(new FrameTags(dataSet, [shared], 0)) : undefined;
  return Array.from({ length: image.frameCount }, (_, index) => {
    const tags = new FrameTags(dataSet, common ? [shared] : [perFrame[index], shared], index);
    const frame = { ...(common ?? describe(tags)), index, coordinates: coordinatesOf(tags) };
    if (!common || !offsets) return frame;
    return { ...frame, position: add(frame.position ?? [0, 0, 0], scale(normalOf(frame.orientation), offsets[index])) };
  });
}

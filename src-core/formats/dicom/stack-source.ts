import { affineFromAxes } from '../../volume/affine';
import { add, distance, dot, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';
import { listed, noOrientation, rounded } from '../faults';
import { nameOf } from '../files/input-file';
import { checkSize } from '../limits';
import type { ScanSource } from '../scan-source';
import { bytesPerSample, COLOUR_WARNING } from '../voxels/samples';
import { resampleSlices } from '../voxels/straighten';
import { gapsAmong, isEven, medianOf, resamplingStep, stepsOf, toleranceMm } from './depths';
import { AXIAL, normalOf, type Frame } from './frames';
import { checkImage } from './image';
import type { Stack } from './split-volumes';
import { valuesOf } from './values';

const mm = (length: number) => `${Number(length.toPrecision(3))} mm`;

function frameName({ image, index, tile }: Frame): string {
  return image.frameCount > 1 || tile !== undefined ? `frame ${(tile ?? index) + 1}` : nameOf(image.path);
}

/** With no positions, slice locations give the order and the steps; failing those, numbers and a stated step do. */
function guessOrigins(path: string, { frames }: Stack, warnings: string[]) {
  const [{ position = [0, 0, 0] as const, orientation, statedStepMm = 1 }] = frames;
  const locations = new Set(frames.flatMap(({ sliceLocation }) => sliceLocation ?? []));
  const isLocated = frames.length > 1 && locations.size === frames.length;
  const ordered = isLocated ? frames.toSorted((a, b) => Number(a.sliceLocation) - Number(b.sliceLocation)) : frames;
  const depthOf = (frame: Frame, k: number) =>
    isLocated ? Number(frame.sliceLocation) - Number(ordered[0].sliceLocation) : k * statedStepMm;
  if (frames.length > 1) {
    const order = isLocated ? 'by their slice locations' : 'in the order of their numbers';
    warnings.push(`${path} states no position for each slice. They are stacked ${order}, and may be mirrored.`);
  }
  return {
    frames: ordered,
    origins: ordered.map((frame, k) => add(position, scale(normalOf(orientation), depthOf(frame, k)))),
  };
}

function unevenWarning(path: string, frames: readonly Frame[], depths: readonly number[], stepMm: number): string {
  const steps = stepsOf(depths);
  const gaps = gapsAmong(steps);
  const others = steps.filter((_, n) => !gaps.includes(n)).sort((a, b) => a - b);
  const [least, most] = [others[0], others[others.length - 1]];
  const named = gaps.map((n) => `${mm(steps[n])} between ${frameName(frames[n])} and ${frameName(frames[n + 1])}`);
  return [
    gaps.length > 0 &&
      `Slices seem to be missing from ${path}, whose usual step is ${mm(medianOf(steps))}: there is a gap of ${listed(named)}.`,
    (gaps.length === 0 || most - least > 2 * toleranceMm(most)) &&
      `The slices of ${path} are unevenly placed, from ${mm(least)} to ${mm(most)} apart.`,
    `The scan is interpolated at a spacing of ${mm(stepMm)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function resampled(path: string, source: ScanSource, frames: readonly Frame[], origins: readonly Vec3[]): ScanSource {
  const normal = normalOf(frames[0].orientation);
  const depths = origins.map((origin) => dot(subtract(origin, origins[0]), normal));
  const { stepMm, fitsSlices } = resamplingStep(depths, Math.min(...(frames[0].spacing ?? [1])));
  const slant = dot(normalize(subtract(origins[origins.length - 1], origins[0])), normal);
  const degrees = (Math.acos(Math.min(slant, 1)) * 180) / Math.PI;
  if (degrees > 0.1)
    source.warnings.push(
      `The slices of ${path} are tilted by ${degrees.toFixed(1)}°, and are resampled onto a square grid.`,
    );
  source.warnings.push(
    isEven(depths)
      ? `The slices of ${path} are shifted against each other, and are resampled.`
      : unevenWarning(path, frames, depths, stepMm),
  );
  const ontoPlane = (origin: Vec3, k: number) =>
    add(origin, scale(normal, Math.round(depths[k] / stepMm) * stepMm - depths[k]));
  return resampleSlices(path, source, fitsSlices ? origins.map(ontoPlane) : origins, stepMm);
}

function notesOn({ image }: Frame): string[] {
  return [
    (image.channels > 1 || image.photometric === 'PALETTE COLOR') && COLOUR_WARNING,
    image.photometric === 'MONOCHROME1' &&
      'The scan is MONOCHROME1, meant to show low values as white. Its values are kept as stored.',
    image.doseScaling !== undefined &&
      `The dose is kept as stored. Multiply by ${rounded(image.doseScaling)} for its units.`,
  ].filter((note) => note !== false);
}

/** Positions alone place the slices. Thickness, spacing and tilt tags are too often wrong. */
export function openStack(path: string, stack: Stack): ScanSource {
  for (const image of new Set(stack.frames.map((frame) => frame.image))) checkImage(image);
  const warnings = notesOn(stack.frames[0]);
  if (stack.doubt) {
    warnings.push(
      `This series of ${path} holds several volumes, and ${stack.doubt}. Check that its slices belong together.`,
    );
  }
  const { frames, origins } = stack.isPlaced
    ? { frames: stack.frames, origins: stack.frames.map(({ position }): Vec3 => position ?? [0, 0, 0]) }
    : guessOrigins(path, stack, warnings);
  const [{ image, columns, rows, orientation = AXIAL, spacing = [1, 1], statedStepMm = 1 }] = frames;
  if (orientation === AXIAL) warnings.push(noOrientation(path));

  const last = frames.length - 1;
  const step =
    last > 0 ? scale(subtract(origins[last], origins[0]), 1 / last) : scale(normalOf(orientation), statedStepMm);
  const source: ScanSource = {
    format: 'DICOM',
    size: [columns, rows, frames.length],
    affine: affineFromAxes(scale(orientation[0], spacing[0]), scale(orientation[1], spacing[1]), step, origins[0]),
    spacingAssumed: !frames[0].spacing || (!stack.isPlaced && last > 0),
    whiteIsLow: image.photometric === 'MONOCHROME1',
    warnings,
    correction: frames[0].isRegionSpacing
      ? { what: "an ultrasound region's spacing is used", formerSpacing: [1, 1] }
      : undefined,
    ...valuesOf(frames, warnings),
  };
  checkSize(path, source.size, bytesPerSample(source.type));

  const normal = normalOf(orientation);
  const isInLine = origins.every((origin, k) => {
    const expected = add(origins[0], scale(step, k));
    const inPlane = subtract(origin, scale(normal, dot(subtract(origin, expected), normal)));
    return distance(inPlane, expected) <= Math.max(0.1 * Math.min(...spacing), toleranceMm(dot(step, normal)));
  });
  return isInLine && isEven(origins.map((origin) => dot(origin, normal)))
    ? source
    : resampled(path, source, frames, origins);
}

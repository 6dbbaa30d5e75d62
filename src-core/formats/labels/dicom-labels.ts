// Segmentation (PS3.3, C.8.20) and RT Structure Set (C.8.8.5 and C.8.8.6).
import { InputError } from '../../errors';
import type { Progress } from '../../progress';
import { voxelSizeOf } from '../../volume/affine';
import { add, dot, length, normalize, pointAt, scale, type Vec3 } from '../../volume/vec3';
import { boxAroundGrid, gridOfBox, uniteBoxes, widenBox } from '../../volume/voxel-box';
import type { DataSet } from '../dicom/data-set';
import { readFrames } from '../dicom/dicom';
import { readHeader, whileParsing } from '../dicom/header';
import { decodedText } from '../dicom/image';
import { segmentsOf } from '../dicom/segmentation';
import { openStack } from '../dicom/stack-source';
import { TAG } from '../dicom/tags';
import { damaged, listed, quoted } from '../faults';
import type { InputFile } from '../files/input-file';
import { checkSize } from '../limits';
import { loadVolume } from '../voxels/load-volume';
import { areaVector, contoursToMask, stackContours, stepOf } from './contour-mask';
import { fractionalLabel, labelsOfSource } from './label-volume';
import { colourOf, emptyWarnings, type Label, type Labels } from './types';

const OWN = {
  referencedSeries: 0x00081115,
  cielab: 0x0062000d,
  maximumFraction: 0x0062000e,
  referencedFrames: 0x30060010,
  referencedStudies: 0x30060012,
  studySeries: 0x30060014,
  structures: 0x30060020,
  structureNumber: 0x30060022,
  structureFrame: 0x30060024,
  structureName: 0x30060026,
  colour: 0x3006002a,
  contourSets: 0x30060039,
  contours: 0x30060040,
  contourType: 0x30060042,
  contourData: 0x30060050,
  referencedStructure: 0x30060084,
};

/** CIELab, scaled to 16 bits, as sRGB. White is D65, as in the tools that write these files. */
function cielabToColour([l, a, b]: number[]): string | undefined {
  const y = ((100 * l) / 65535 + 16) / 116;
  const cubed = (t: number) => (t > 6 / 29 ? t ** 3 : (108 / 841) * (t - 4 / 29));
  const xyz: Vec3 = [0.95047 * cubed(y + (a / 257 - 128) / 500), cubed(y), 1.08883 * cubed(y - (b / 257 - 128) / 200)];
  const rows: Vec3[] = [
    [3.2406, -1.5372, -0.4986],
    [-0.9689, 1.8758, 0.0415],
    [0.0557, -0.204, 1.057],
  ];
  const encoded = (light: number) => (light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light);
  return colourOf(rows.map((row) => encoded(dot(row, xyz))));
}

const texts = (items: readonly DataSet[], tag: number) => items.map((item) => item.text(tag)).filter(Boolean);

async function readSegments(file: InputFile, dataSet: DataSet, progress?: Progress): Promise<Labels> {
  const { path } = file;
  const { styles, drawnOn } = whileParsing(path, () => ({
    styles: new Map(
      dataSet
        .items(TAG.segmentListSequence)
        .map((item) => [
          String(item.number(TAG.listedSegmentNumber, 'US')),
          {
            name: decodedText(dataSet, item, TAG.segmentLabel),
            colour: cielabToColour(item.numbers(OWN.cielab, 'US')),
          },
        ]),
    ),
    drawnOn: {
      frameOfReferenceUids: texts([dataSet], TAG.frameOfReferenceUid),
      seriesUids: texts(dataSet.items(OWN.referencedSeries), TAG.seriesUid),
    },
  }));
  const full =
    dataSet.text(TAG.segmentationType) === 'FRACTIONAL' ? dataSet.number(OWN.maximumFraction, 'US') || 255 : 1;
  const frames = readFrames(file);
  if (frames.length === 0) throw damaged(path, 'it holds no frames');
  const sources = segmentsOf(frames).map(({ number, filled }) => ({ number, source: openStack(path, filled()) }));
  const labels: Label[] = [];
  for (const { number, source } of sources) {
    const found =
      number === undefined
        ? await labelsOfSource(path, source, progress)
        : fractionalLabel(await loadVolume(path, source, progress), String(number), full);
    for (const label of found) {
      // A segment's own voxels are kept, and not the whole grid that it came on.
      const mask = number === undefined ? undefined : label.mask();
      labels.push({ ...label, ...styles.get(label.id), ...(mask && { mask: () => mask }) });
    }
  }
  const empty = [...styles].filter(([id]) => id !== '0' && labels.every((label) => label.id !== id));
  const names = empty.map(([id, { name }]) => name || id);
  const warnings = [...new Set(sources.flatMap(({ source }) => source.warnings)), ...emptyWarnings(path, names)];
  const { size, affine } = sources[0].source;
  return { labels, grid: { size, affine }, warnings, drawnOn };
}

function closedContours(path: string, set: DataSet): Vec3[][] {
  return set
    .items(OWN.contours)
    .filter((contour) => contour.text(OWN.contourType).startsWith('CLOSED'))
    .map((contour) => {
      const text = contour.value(OWN.contourData)?.toString('latin1').replaceAll('\0', '').trim();
      const numbers = text ? text.split('\\').map((part) => Number(part.replace(',', '.'))) : [];
      if (numbers.length % 3 > 0 || !numbers.every((mm) => Math.abs(mm) < 1e6))
        throw damaged(path, "a contour's points are not triples of millimetres");
      return Array.from({ length: numbers.length / 3 }, (_, at) => pointAt(numbers, at));
    })
    .filter((points) => length(areaVector(points)) > 1e-6);
}

/** The mean of the contours' normals, by area, with its largest part positive. */
function normalOf(contours: readonly Vec3[][]): Vec3 {
  const areas = contours.map(areaVector);
  const sum = areas.reduce((total, area) => add(total, scale(area, dot(total, area) < 0 ? -1 : 1)));
  return scale(normalize(sum), Math.sign(sum.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));
}

function readStructures(path: string, dataSet: DataSet, sliceMm?: number): Labels {
  const sets = dataSet.items(OWN.contourSets);
  const structures = dataSet.items(OWN.structures).map((item, at) => {
    const number = Math.trunc(item.number(OWN.structureNumber) ?? at + 1);
    const own = sets.filter((set) => set.number(OWN.referencedStructure) === number);
    const contours = own.flatMap((set) => closedContours(path, set));
    return {
      id: String(number),
      name: decodedText(dataSet, item, OWN.structureName),
      colour: colourOf(own[0]?.numbers(OWN.colour).map((byte) => byte / 255) ?? []),
      isEmpty: contours.length === 0,
      stack: contours.length > 0 ? stackContours(contours, normalOf(contours)) : undefined,
    };
  });
  if (new Set(structures.map(({ id }) => id)).size < structures.length)
    throw damaged(path, 'two structures have one number');
  const namesOf = (some: typeof structures) => some.map(({ id, name }) => name || id);
  const warnings = emptyWarnings(path, namesOf(structures.filter(({ isEmpty }) => isEmpty)));
  const skew = namesOf(structures.filter(({ isEmpty, stack }) => !isEmpty && !stack));
  if (skew.length > 0) warnings.push(`Left out of ${path}, since their contours are not parallel: ${listed(skew)}.`);

  const leastStepMm = Math.min(...structures.map(({ stack }) => (stack && stepOf(stack)) ?? Infinity));
  const labels = structures.flatMap(({ id, name, colour, stack }): Label[] => {
    if (!stack) return [];
    const knownMm = stepOf(stack) ?? (leastStepMm < Infinity ? leastStepMm : sliceMm);
    if (!knownMm)
      warnings.push(`${quoted(name)} lies in one plane, and is taken as 1 mm thick. Give the scan (--scan).`);
    const label = { id, name, colour, ...contoursToMask(stack, knownMm ?? 1) };
    checkSize(path, label.grid.size, 1);
    return [label];
  });
  if (labels.length === 0) {
    throw new InputError(
      'no-labels',
      `${path} holds no closed contours in parallel planes. Export the structures again.`,
    );
  }
  const frames = dataSet.items(OWN.referencedFrames);
  const series = frames
    .flatMap((frame) => frame.items(OWN.referencedStudies))
    .flatMap((study) => study.items(OWN.studySeries));
  const [{ grid }] = labels.toSorted((a, b) => voxelSizeOf(b.grid.affine) - voxelSizeOf(a.grid.affine));
  return {
    labels,
    grid: gridOfBox(grid, widenBox(labels.map((label) => boxAroundGrid(grid, label.grid)).reduce(uniteBoxes), 2)),
    warnings,
    drawnOn: {
      frameOfReferenceUids: [
        ...texts(frames, TAG.frameOfReferenceUid),
        ...texts(dataSet.items(OWN.structures), OWN.structureFrame),
      ],
      seriesUids: texts(series, TAG.seriesUid),
    },
  };
}

const holdsStructures = (dataSet: DataSet) =>
  dataSet.elements.has(OWN.structures) || dataSet.text(TAG.modality) === 'RTSTRUCT';
const holdsSegments = (dataSet: DataSet) =>
  dataSet.elements.has(TAG.segmentationType) || dataSet.text(TAG.modality) === 'SEG';

export function isDicomSegmentation(file: InputFile): boolean {
  const { dataSet } = whileParsing(file.path, () => readHeader(file));
  return holdsStructures(dataSet) || holdsSegments(dataSet);
}

/** Undefined for a DICOM file of another kind. `sliceMm` is the thickness of a lone contour. */
export async function readDicomLabels(
  file: InputFile,
  sliceMm?: number,
  progress?: Progress,
): Promise<Labels | undefined> {
  const { dataSet } = whileParsing(file.path, () => readHeader(file));
  if (holdsStructures(dataSet)) return whileParsing(file.path, () => readStructures(file.path, dataSet, sliceMm));
  return holdsSegments(dataSet) ? readSegments(file, dataSet, progress) : undefined;
}

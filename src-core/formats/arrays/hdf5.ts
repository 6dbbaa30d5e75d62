// HDF5 has no one way to describe a volume. These are the conventions of MINC 2, ITK, Imaris, ilastik and Fiji.
import { Dataset, Group } from 'h5wasm';
import { InputError } from '../../errors';
import { affineFromAxes } from '../../volume/affine';
import { scale } from '../../volume/vec3';
import { printable } from '../faults';
import type { InputFile } from '../files/input-file';
import { checkCount } from '../limits';
import { statedSpacing, toVec3, unitToMm } from '../placement';
import type { ScanEntry } from '../scan-source';
import {
  attributeOf,
  datasetAt,
  entityAt,
  numbersIn,
  sampleTypeOf,
  smallValues,
  storedArrayOf,
  withHdf5,
} from './hdf5-file';
import { mincEntries } from './minc';
import { arrayVolumes, axesOf, placementAlong, type ArrayAxes, type StoredArray } from './stored-array';

/** Deeper than programs nest their groups, and a bound on links that lead in a circle. */
const DEEPEST = 8;

function datasetsIn(path: string, root: Group): Dataset[] {
  const datasets: Dataset[] = [];
  const groups = [{ group: root, depth: 0 }];
  for (const { group, depth } of groups) {
    for (const entity of group.keys().map((name) => group.get(name))) {
      if (entity instanceof Dataset) datasets.push(entity);
      if (entity instanceof Group && depth < DEEPEST) groups.push({ group: entity, depth: depth + 1 });
      checkCount(path, datasets.length + groups.length, 'data sets');
    }
  }
  return datasets;
}

function axisNamesOf(dataset: Dataset): string[] {
  const tags = attributeOf(dataset, 'axistags');
  if (typeof tags === 'string') return [...tags.matchAll(/"key": ?"(\w+)"/g)].map(([, key]) => key);
  const labels = attributeOf(dataset, 'DIMENSION_LABELS');
  return Array.isArray(labels) ? labels.map(String) : [];
}

function itkPlacement(image: Group) {
  const [steps, origin, directions] = ['Spacing', 'Origin', 'Directions'].map((name) =>
    smallValues(datasetAt(image, name)),
  );
  if (steps.length < 3 || origin.length < 3 || directions.length !== steps.length ** 2) return undefined;
  const { spacing, spacingAssumed } = statedSpacing(steps);
  const [i, j, k] = spacing.map((mm, axis) => scale(toVec3(directions, axis * steps.length), mm));
  return { affine: affineFromAxes(i, j, k, toVec3(origin)), spacingAssumed };
}

/** Imaris pads its arrays to whole chunks, and writes every number as a list of characters. */
function imarisLayout(root: Group, dataset: Dataset, axes: ArrayAxes) {
  const image = entityAt(root, 'DataSetInfo/Image');
  const text = (holder: typeof image, name: string) => [attributeOf(holder, name) ?? []].flat().join('');
  const shape = [...'ZYX'].map((axis) => Number(text(dataset.parent, `ImageSize${axis}`)));
  if (
    !image ||
    dataset.shape?.length !== 3 ||
    !shape.every((side, axis) => side > 0 && side <= Number(dataset.shape?.[axis]))
  )
    return undefined;
  const unit = unitToMm(text(image, 'Unit')) ?? 1e-3;
  const [low, high] = ['ExtMin', 'ExtMax'].map((name) =>
    [2, 1, 0].map((axis) => unit * Number(text(image, name + axis))),
  );
  const steps = shape.map((side, axis) => (high[axis] - low[axis]) / side);
  return {
    shape,
    ...placementAlong(
      axes,
      steps,
      low.map((mm, axis) => mm + steps[axis] / 2),
    ),
  };
}

function placementOf(root: Group, dataset: Dataset, axes: ArrayAxes) {
  // The slowest axis of space comes first.
  const microns = numbersIn(attributeOf(dataset, 'element_size_um')).reverse();
  const stepsMm = (dataset.shape ?? []).map((_, axis) => microns[axes.spatial.indexOf(axis)] / 1000);
  const ofItk = dataset.path.endsWith('/VoxelData') ? itkPlacement(dataset.parent) : undefined;
  return {
    shape: dataset.shape ?? [],
    ...(ofItk ?? imarisLayout(root, dataset, axes) ?? placementAlong(axes, stepsMm)),
  };
}

function entriesOf(file: InputFile, root: Group, dataset: Dataset, array: StoredArray): ScanEntry[] {
  const axes = axesOf(array.shape, axisNamesOf(dataset));
  const { shape, ...placement } = placementOf(root, dataset, axes);
  const name = printable(dataset.path.slice(1));
  // Synchrotrons keep their radiographs beside the angles at which they were taken.
  const areRadiographs = dataset.parent.keys().some((key) => /^(theta|data_white|rotation_angle|image_key)$/.test(key));
  const warnings = areRadiographs
    ? [`${name} in ${file.path} holds radiographs and not slices. Open their reconstruction.`]
    : [];
  return arrayVolumes(file.path, { ...array, shape }, axes, { format: 'HDF5', ...placement, warnings }).map(
    ({ summary, open }, _, all) => ({
      summary: { ...summary, id: all.length > 1 ? `${name}#${summary.id}` : name },
      role: areRadiographs ? 'radiographs' : undefined,
      open,
    }),
  );
}

function readMinc2(file: InputFile, root: Group, image: Dataset, array: StoredArray): ScanEntry[] {
  const orderOf = (dataset: Dataset | undefined) =>
    String(attributeOf(dataset, 'dimorder') ?? '')
      .split(',')
      .slice(0, dataset?.shape?.length ?? 0);
  const [least, most] = ['image-min', 'image-max'].map((name) => datasetAt(image.parent, name));
  const dimensions = orderOf(image).map((name) => {
    const dimension = entityAt(root, `minc-2.0/dimensions/${name}`);
    return { name, attribute: (key: string) => attributeOf(dimension, key) };
  });
  return mincEntries(file.path, {
    array,
    dimensions,
    validRange: numbersIn(attributeOf(image, 'valid_range')),
    realRanges: { dimensions: orderOf(most), least: smallValues(least), most: smallValues(most) },
  });
}

/** Every array of numbers that has three axes or more is offered, by its path in the file. */
export function readHdf5(file: InputFile): Promise<ScanEntry[]> {
  return withHdf5(file, (root) => {
    const minc = datasetAt(root, 'minc-2.0/image/0/image');
    const isVolume = ({ shape }: Dataset) => shape && shape.length >= 3 && !shape.includes(0);
    const entries = (minc ? [minc] : datasetsIn(file.path, root).filter(isVolume)).flatMap((dataset) => {
      const sample = sampleTypeOf(dataset);
      return sample ? (minc ? readMinc2 : entriesOf)(file, root, dataset, storedArrayOf(file, dataset, sample)) : [];
    });
    if (entries.length > 0) return entries;
    const cause = `${file.path} holds no array of integers, or of 32 or 64-bit floats, with three axes.`;
    throw new InputError('no-scan', `${cause} Choose another file.`);
  });
}

import type { Vec3 } from '../volume/vec3';
import type { Volume } from '../volume/volume';
import { copyRectangle, tilesOf, type Box } from './box';
import { gradientBox } from './gradient';
import { joinTiles, trackTile, type Labels } from './hysteresis';
import { maximaPlanes } from './maxima';
import { smoothBox } from './smooth-box';
import type { EdgeLayer, EdgeSettings } from './types';

function maximaOf(volume: Volume, box: Box, sigmaMm: number, least: number, shown: (magnitude: number) => number) {
  const [width, height, depth] = box.size;
  const values = new Float32Array(width * height * depth);
  const thinNext = maximaPlanes(volume, box, sigmaMm, least);
  for (let plane = 0; plane < values.length; plane += width * height) {
    const { numbers, magnitudes } = thinNext();
    for (let n = 0; n < numbers.length; n++) values[plane + numbers[n]] = shown(magnitudes[n]);
  }
  return values;
}

/** Computes a box tile by tile, which bounds the memory that a wide blur takes. */
function assemble(box: Box, compute: (tile: Box) => Float32Array): Float32Array {
  const [width, height, depth] = box.size;
  const values = new Float32Array(width * height * depth);
  for (const tile of tilesOf(box)) {
    const part = compute(tile);
    const [left, top, front] = tile.origin.map((index, axis) => index - box.origin[axis]);
    const [columns, rows, planes] = tile.size;
    for (let z = 0; z < planes; z++) {
      copyRectangle(
        values,
        left + width * (top + height * (front + z)),
        width,
        part,
        z * rows * columns,
        columns,
        columns,
        rows,
      );
    }
  }
  return values;
}

function edgesWithin(volume: Volume, box: Box, settings: EdgeSettings): Float32Array {
  const area = box.size[0] * box.size[1];
  const flat = new Uint8Array(area * box.size[2]);
  const slices = Array.from({ length: box.size[2] }, (_, z) => flat.subarray(z * area, (z + 1) * area));
  const labels: Labels = { ...box, slices };
  joinTiles(
    labels,
    tilesOf(box).map((tile) => trackTile(volume, settings, labels, tile)),
  );
  return new Float32Array(flat);
}

/** The box of the slice `index` across a grid axis. */
export function sliceBox({ size }: Volume, axis: number, index: number): Box {
  const replaced = (values: Vec3, value: number): Vec3 => [
    axis === 0 ? value : values[0],
    axis === 1 ? value : values[1],
    axis === 2 ? value : values[2],
  ];
  return { origin: replaced([0, 0, 0], index), size: replaced(size, 1) };
}

/**
 * What one stage of the detector leaves in a box, such as a slice, with i running fastest, then j, then k.
 * `smoothed` is in the scan's units; `gradient` and `thinned` are magnitudes; `classified` is 1 for weak and 2 for
 * strong; `edges` is 1 on edges. The first four are exactly what `detectEdges` works with. The last follows only the
 * chains within the box, so it lacks the weak voxels that are joined to a strong one elsewhere.
 */
export function edgeLayer(volume: Volume, layer: EdgeLayer, box: Box, settings: EdgeSettings): Float32Array {
  const { sigmaMm, low } = settings;
  const high = Math.fround(settings.high);
  switch (layer) {
    case 'smoothed':
      return assemble(box, ({ origin, size }) => smoothBox(volume, origin, size, sigmaMm));
    case 'gradient':
      return assemble(box, (tile) => gradientBox(volume, tile, sigmaMm));
    case 'thinned':
      return assemble(box, (tile) => maximaOf(volume, tile, sigmaMm, 0, (magnitude) => magnitude));
    case 'classified':
      return assemble(box, (tile) => maximaOf(volume, tile, sigmaMm, low, (magnitude) => (magnitude >= high ? 2 : 1)));
    case 'edges':
      return edgesWithin(volume, box, settings);
  }
}

import { allocate, Block, Floats, IntList, Ints, zeros } from '../../../../kernels/assembly/arrays';
import { Channel, CHANNEL_COUNT, FEATURE_UNIT, VIEW_CELLS, VIEW_SIDE } from '../input';
import { DRY, floodLevels, geodesicDistances } from './paths';

/** A histogram has a bin for so many steps of a feature. */
const BIN = 4;
const BINS = 256 / BIN;
/** A ridge's height counts the way from the region's intensity to the background's in so many steps. */
const RIDGE_STEPS: f32 = 200;
const BLOCKS = VIEW_SIDE / 2;

function within(value: f32, low: f32, high: f32): f32 {
  return value < low ? low : value > high ? high : value;
}

/** The nearest feature to a value between -4 and 4. */
function byte(value: f32): i8 {
  return i8(i32(f32(FEATURE_UNIT) * value + 128.5) - 128);
}

function binOf(contrast: f32): i32 {
  return i32(f32(FEATURE_UNIT) * contrast + 128) / BIN;
}

/** The block of 2 x 2 x 2 cells that holds a cell. */
function blockOf(cell: u32): i32 {
  const row = cell / VIEW_SIDE;
  return ((cell % VIEW_SIDE) >> 1) + BLOCKS * (((row % VIEW_SIDE) >> 1) + BLOCKS * ((row / VIEW_SIDE) >> 1));
}

/** From 2 at the sources down to 0, along paths between blocks that shun edges. */
function nearness(means: Floats, cells: Ints): Floats {
  const sources = allocate<i32>(cells.length);
  for (let at = 0; at < cells.length; at++) sources[at] = blockOf(cells[at]);
  const values = geodesicDistances(BLOCKS, means, sources, 0.05, 0.05);
  for (let block = 0; block < values.length; block++) values[block] = 2 / (1 + values[block] * values[block]);
  return values;
}

/** For each bin of the contrast, its smoothed share of the cells in the scan that are above a level, or of the others. */
function sharesOf(contrast: Floats, extent: Floats, heights: Floats, level: f32, above: bool): Floats {
  const counts = zeros<i32>(BINS + 2);
  let total = 1;
  for (let cell = 0; cell < VIEW_CELLS; cell++) {
    if (extent[cell] == -1 || heights[cell] > level != above) continue;
    counts[binOf(contrast[cell]) + 1]++;
    total++;
  }
  const shares = allocate<f32>(BINS);
  for (let bin = 0; bin < BINS; bin++)
    shares[bin] = f32(counts[bin] + 2 * counts[bin + 1] + counts[bin + 2]) / f32(total) + 2e-3;
  return shares;
}

/** The flood levels from one cell, over the departures from the mean contrast of its block. */
function levelsFrom(cell: i32, contrast: Floats, means: Floats, extent: Floats): Block<u8> {
  const unlike = allocate<u8>(VIEW_CELLS).fillBytes(DRY);
  if (cell < 0) return unlike;
  const own = (contrast[cell] + means[blockOf(cell)]) / 2;
  for (let at = 0; at < VIEW_CELLS; at++)
    if (extent[at] != -1) unlike[at] = u8(min<f32>(160 * abs(contrast[at] - own), DRY));
  unlike[cell] = 0;
  const source = allocate<i32>(1);
  source[0] = cell;
  return floodLevels(unlike, source);
}

/** The network's input, with the channels of each cell side by side. ../features.ts says what the arguments are. */
export function features(
  values: Floats,
  extent: Floats,
  marks: Floats,
  before: Floats,
  balls: Floats,
  errorLayer: Floats,
  offsets: Floats,
  seeds: Ints,
  exclusions: Ints,
  centre: f32,
  narrow: f32,
  wide: f32,
  toBackground: f32,
  hasBefore: bool,
  resize: f32,
  isDetail: bool,
  latestCell: i32,
  latestWay: f32,
): Block<i8> {
  const contrast = allocate<f32>(VIEW_CELLS);
  const means = zeros<f32>(VIEW_CELLS / 8);
  const unlike = allocate<u8>(VIEW_CELLS).fillBytes(DRY);
  const faded = allocate<u8>(VIEW_CELLS).fillBytes(DRY);
  const held = IntList.create();
  for (let at = 0; at < seeds.length; at++) held.push(seeds[at]);
  for (let cell = 0; cell < VIEW_CELLS; cell++) {
    const departure = values[cell] - centre;
    contrast[cell] = departure / (narrow + abs(departure) / 3);
    means[blockOf(cell)] += contrast[cell] / 8;
    if (extent[cell] == -1) continue;
    unlike[cell] = u8(84 * abs(contrast[cell]));
    faded[cell] = u8(within((RIDGE_STEPS * departure) / toBackground, 0, DRY));
    if (isDetail && before[cell] > 0) held.push(cell);
  }
  const sources = held.finish();
  const connected = floodLevels(unlike, sources);
  const ridge = floodLevels(faded, sources);
  const toLatest = levelsFrom(latestCell, contrast, means, extent);
  const toSeeds = nearness(means, seeds);
  const toExclusions = nearness(means, exclusions);
  const likeness = sharesOf(contrast, extent, hasBefore ? before : marks, hasBefore ? 0 : 2, true);
  const around = sharesOf(contrast, extent, hasBefore ? before : marks, hasBefore ? 0 : 2, false);
  for (let bin = 0; bin < BINS; bin++) likeness[bin] = within(0.6 * Mathf.log(likeness[bin] / around[bin]), -3, 3);

  const all = zeros<i8>(CHANNEL_COUNT * VIEW_CELLS);
  const last = VIEW_SIDE - 1;
  const layer = VIEW_SIDE * VIEW_SIDE;
  for (let z = 0, cell = 0, at = 0; z <= last; z++) {
    for (let y = 0; y <= last; y++) {
      for (let x = 0; x <= last; x++, cell++, at += CHANNEL_COUNT) {
        all[at + Channel.Extent] = byte(extent[cell]);
        if (extent[cell] == -1) continue;
        const alongX = contrast[x < last ? cell + 1 : cell] - contrast[x ? cell - 1 : cell];
        const alongY = contrast[y < last ? cell + VIEW_SIDE : cell] - contrast[y ? cell - VIEW_SIDE : cell];
        const alongZ = contrast[z < last ? cell + layer : cell] - contrast[z ? cell - layer : cell];
        const gradient = sqrt(alongX * alongX + alongY * alongY + alongZ * alongZ);
        const joined: f32 = 1 - f32(connected[cell]) / 255;
        const block = (x >> 1) + BLOCKS * ((y >> 1) + BLOCKS * (z >> 1));
        const likeLatest: f32 = 1 - f32(toLatest[cell]) / 255;
        const u = offsets[x], v = offsets[VIEW_SIDE + y], w = offsets[2 * VIEW_SIDE + z]; // prettier-ignore
        if (extent[cell] == 1) all[at + Channel.Extent] = byte(within(7 - 8 * max(u, max(v, w)), 1, 2));
        all[at + Channel.Contrast] = byte(contrast[cell]);
        all[at + Channel.Intensity] = byte(within((2 * (values[cell] - centre)) / wide, -3, 3));
        all[at + Channel.Gradient] = byte(gradient / (1 + gradient / 6.4));
        all[at + Channel.Clicks] = byte(within(marks[cell], -3.9, 3.9));
        all[at + Channel.Connected] = byte(2 * joined * joined);
        all[at + Channel.Ridge] = byte(2 - (2 * f32(ridge[cell])) / RIDGE_STEPS);
        all[at + Channel.Geodesic] = byte(toSeeds[block] - toExclusions[block]);
        all[at + Channel.Before] = byte((1.5 * before[cell]) / (1.5 + abs(before[cell])));
        all[at + Channel.Likeness] = byte(likeness[binOf(contrast[cell])]);
        all[at + Channel.Resize] = byte(resize);
        all[at + Channel.Detail] = byte(f32(isDetail));
        all[at + Channel.ErrorBalls] = byte(within(1.5 * balls[cell], -3.5, 3.5));
        all[at + Channel.ErrorLayer] = byte(errorLayer[cell]);
        all[at + Channel.Latest] = byte(2 * latestWay * likeLatest * likeLatest);
        all[at + Channel.Centrality] = byte(within(3 - 3 * sqrt(u * u + v * v + w * w), 0, 2.5));
      }
    }
  }
  return all;
}

// A view that holds all of a long, thin thing cannot resolve it, so such a thing is traced through many finer views.
import { voxelSizeOf } from '../../volume/affine';
import { add, type Vec3 } from '../../volume/vec3';
import type { Grid } from '../../volume/volume';
import { boundsOf, perAxis, type Bounds, type CellGrid } from '../cell-grid';
import { ramp } from '../statistics';
import type { Search } from '../subvolume';
import { confine, honouring, JOINING, joinedTo, roomFor, seededPart, thicknessMmOf } from './belief';
import { Canvas } from './canvas';
import { latestOf, type Prompt } from './cues';
import { cornersOfPositive, tileAt } from './field-of-view';
import { VIEW_CELLS, VIEW_SIDE } from './network/input';
import { logOddsOn, spanInScan, type LogOdds } from './log-odds';
import { ask } from './predict';

/** A thing is thin if it is less than so many cells of its view, or voxels, thick. Tiles show it so many cells thick. */
const THIN_CELLS = 4;
const THIN_VOXELS = 2;
const TILE_THICKNESS = 3.5;
/** Away from the boundary so far these log-odds are added, since the network doubts a thin branch more than real scans warrant. */
const BOLDNESS = 1;
/** A tile answers for its core. Its margin is context, and shows whether the region goes on into the next. */
const MARGIN = 6;
const CORE = VIEW_SIDE - 2 * MARGIN;
/** A tile is looked at, or looked at again, once so many of its cells have clearly turned. */
const [FEWEST_TURNED, CLEAR_TURN] = [6, 3];
const MOST_VISITS = 3;
/** These bound the time and the memory of a first click, and of a correction. */
const [MOST_TILES, MOST_CORRECTED_TILES, MOST_CELLS] = [100, 40, 6e6];

/** For each cell of a tile, which of the 3 x 3 x 3 tiles around has it in its core. */
const SIDE_OF = new Uint8Array(VIEW_CELLS);
const sideAt = (index: number) => (index < MARGIN ? 0 : index < MARGIN + CORE ? 1 : 2);
for (let z = 0, cell = 0; z < VIEW_SIDE; z++) {
  for (let y = 0; y < VIEW_SIDE; y++)
    for (let x = 0; x < VIEW_SIDE; x++) SIDE_OF[cell++] = sideAt(x) + 3 * sideAt(y) + 9 * sideAt(z);
}

/** A tile by its place among the tiles, with the number of its cells that have turned since it was last seen. */
interface Tile {
  readonly place: Vec3;
  turned: number;
  visits: number;
}

const cellsOf = ({ place }: Tile): Bounds => ({
  low: perAxis((axis) => CORE * place[axis] - MARGIN),
  high: perAxis((axis) => CORE * (place[axis] + 1) + MARGIN - 1),
});

export const isThin = (scan: Grid, belief: LogOdds): boolean =>
  thicknessMmOf(belief) < Math.max(THIN_CELLS * belief.grid.cellMm, THIN_VOXELS * voxelSizeOf(scan.affine));

const extentOf = ({ grid, values }: LogOdds) => cornersOfPositive(grid, values);

/** The cells on which a thin belief is traced. */
export function latticeFor(scan: Grid, belief: LogOdds): CellGrid {
  const { low, high } = boundsOf([belief.grid.origin, ...extentOf(belief)].slice(-2));
  const wantedMm = Math.min(thicknessMmOf(belief) / TILE_THICKNESS, belief.grid.cellMm);
  for (let cellMm = Math.max(wantedMm, belief.grid.cellMm / 8); ; cellMm *= 1.25) {
    const lattice = tileAt(scan, [0, 0, 0], cellMm);
    const tiles = perAxis((axis) => (high[axis] - low[axis]) / lattice.step[axis] / CORE + 1);
    if (tiles[0] * tiles[1] * tiles[2] < MOST_TILES / 2) return lattice;
  }
}

/** Bounds of voxels as bounds of cells, with a rim. */
const inCells = ({ origin, step }: CellGrid, { low, high }: Bounds, rim: number): Bounds => ({
  low: perAxis((axis) => Math.floor((low[axis] - origin[axis]) / step[axis]) - rim),
  high: perAxis((axis) => Math.ceil((high[axis] - origin[axis]) / step[axis]) + rim),
});

/** The lattice, moved by whole cells so that the fewest tiles cover some voxels. */
function centredOn(lattice: CellGrid, voxels: Bounds): CellGrid {
  const { low, high } = inCells(lattice, voxels, 2);
  const origin = perAxis((axis) => {
    const spare = CORE * Math.ceil((high[axis] - low[axis] + 1) / CORE) - (high[axis] - low[axis] + 1);
    return lattice.origin[axis] + lattice.step[axis] * (low[axis] - (spare >> 1));
  });
  return { ...lattice, origin };
}

/** Asks about a tile at a time, wherever the belief has changed, until it settles. */
class Tracer {
  readonly canvas: Canvas;
  private readonly tiles = new Map<string, Tile>();
  private readonly room: Bounds;

  constructor(
    private readonly search: Search,
    private readonly prompt: Prompt,
    private readonly lattice: CellGrid,
    ground: (grid: CellGrid) => Float32Array,
    voxels: Bounds,
  ) {
    this.room = inCells(lattice, roomFor(search.volume, prompt), 2);
    this.canvas = new Canvas(lattice, ground, this.withinRoom(inCells(lattice, voxels, 4)));
  }

  /** Marks the tiles in which the canvas differs from an earlier belief, or without one, all that hold anything. */
  markChanges(earlier?: LogOdds): void {
    const { grid, values } = this.canvas.belief;
    const before = earlier && logOddsOn(grid, earlier);
    const first = perAxis((axis) => Math.round((grid.origin[axis] - this.lattice.origin[axis]) / grid.step[axis]));
    const { from, to } = spanInScan(this.search.volume, grid);
    for (let z = from[2]; z < to[2]; z++) {
      for (let y = from[1]; y < to[1]; y++) {
        let tile: Tile | undefined;
        for (let x = from[0], cell = x + grid.size[0] * (y + grid.size[1] * z); x < to[0]; x++, cell++) {
          if ((first[0] + x) % CORE === 0) tile = undefined;
          if (values[cell] > 0 === (before ? before[cell] > 0 : false)) continue;
          tile ??= this.tileAt(perAxis((axis) => Math.floor((first[axis] + [x, y, z][axis]) / CORE)));
          tile.turned++;
        }
      }
    }
  }

  run(mostTiles: number): LogOdds {
    for (let asked = 0; asked < mostTiles; asked++) {
      const due = [...this.tiles.values()].filter(
        ({ turned, visits }) => turned >= FEWEST_TURNED && visits < MOST_VISITS,
      );
      const [tile] = due.sort((a, b) => a.visits - b.visits || b.turned - a.turned);
      if (!tile) break;
      tile.visits++;
      tile.turned = 0;
      if (this.canvas.cover(this.withinRoom(cellsOf(tile)), MOST_CELLS)) this.look(tile);
    }
    return this.canvas.belief;
  }

  private withinRoom({ low, high }: Bounds): Bounds {
    return { low: confine(low, this.room), high: confine(high, this.room) };
  }

  private tileAt(place: Vec3): Tile {
    const tile = this.tiles.get(String(place)) ?? { place, turned: 0, visits: 0 };
    this.tiles.set(String(place), tile);
    return tile;
  }

  private look(tile: Tile): void {
    const { canvas, search, prompt } = this;
    const cells = cellsOf(tile);
    const [view, before] = [canvas.gridOver(cells), canvas.read(cells)];
    const { values } = ask(search, { view, prompt, before: { grid: view, values: before }, aim: 'detail' });
    const kept: number[] = [];
    for (let cell = 0; cell < VIEW_CELLS; cell++) {
      values[cell] += BOLDNESS * ramp(Math.abs(before[cell]), 1, 4);
      if (values[cell] > 0 && before[cell] > 0) kept.push(cell);
    }
    const joined = joinedTo(view, values, JOINING, kept);
    for (let cell = 0; cell < VIEW_CELLS; cell++) if (!joined[cell] && values[cell] > 0) values[cell] = JOINING;

    const beside = Array.from({ length: 27 }, (_, side) =>
      this.tileAt(add(tile.place, [(side % 3) - 1, (Math.floor(side / 3) % 3) - 1, Math.floor(side / 9) - 1])),
    );
    const turned = new Int32Array(27);
    const { from, to } = spanInScan(search.volume, view);
    // An exclusion adds nothing, so it is not followed into further tiles.
    for (let z = from[2]; latestOf(prompt).inside && z < to[2]; z++) {
      for (let y = from[1]; y < to[1]; y++) {
        for (let x = from[0], cell = x + VIEW_SIDE * (y + VIEW_SIDE * z); x < to[0]; x++, cell++)
          if (values[cell] > 0 && before[cell] < 0 && values[cell] - before[cell] > CLEAR_TURN) turned[SIDE_OF[cell]]++;
      }
    }
    beside.forEach((other, side) => other !== tile && turned[side] >= FEWEST_TURNED && (other.turned += turned[side]));
    for (let cell = 0; cell < VIEW_CELLS; cell++) {
      const side = SIDE_OF[cell];
      if (beside[side] !== tile && (turned[side] < FEWEST_TURNED || values[cell] < before[cell]))
        values[cell] = before[cell];
    }
    canvas.paint(cells, values);
  }
}

/**
 * A belief in detail, on the cells of a lattice. `ground` gives it roughly, and `rough` shows its extent. Where an `earlier` one has
 * been traced already, only what differs from that is looked at.
 */
export function trace(
  search: Search,
  prompt: Prompt,
  lattice: CellGrid,
  ground: (grid: CellGrid) => Float32Array,
  rough: LogOdds,
  earlier?: LogOdds,
): LogOdds {
  const voxels = boundsOf([...[rough, earlier ?? rough].flatMap(extentOf), ...prompt.clicks.map(({ voxel }) => voxel)]);
  const latest = latestOf(prompt).voxel;
  const centred = centredOn(lattice, earlier ? boundsOf([latest]) : voxels);
  const tracer = new Tracer(search, prompt, centred, ground, voxels);
  tracer.markChanges(earlier);
  return seededPart(honouring(tracer.run(earlier ? MOST_CORRECTED_TILES : MOST_TILES), prompt), prompt);
}

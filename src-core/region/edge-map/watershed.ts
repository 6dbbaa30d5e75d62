import { length } from '../../volume/vec3';
import { MOST_DEPTH, ON_EDGE, type Clearance } from './clearance';

const FREE = 0;
export const INSIDE = 1;
export const OUTSIDE = 2;
const QUEUED = 4;
const PROBED = 8;
const LABEL = 3;
/** Voxel centres seldom lie where a ball would fit best, so it sweeps this share of a voxel's diagonal further. */
const BALL_SLACK = 0.5;

/** Cells by their depth. The deepest come out first, and those of one depth in the order in which they went in. */
class DepthQueue {
  /** The depth of the cells that came out last. */
  depth = 0;
  private readonly buckets = Array.from({ length: MOST_DEPTH + 1 }, (): number[] => []);

  push(cell: number, depth: number): void {
    this.buckets[depth].push(cell);
  }

  /** All the cells of the greatest depth; none once the queue is empty. */
  take(): number[] {
    this.depth = this.buckets.findLastIndex((bucket) => bucket.length > 0);
    return this.depth < 0 ? [] : this.buckets.splice(this.depth, 1, [])[0];
  }
}

/** The least depth that makes a space a room of its own, where it is reached through a neck of the given depth. */
export type RoomDepth = (neckDepth: number) => number;

/**
 * A watershed of the distance from the edges, by priority flooding (Meyer 1991) from the deepest cells to the
 * shallowest. Whenever it could rise again it has come to a neck, and looks ahead. A neck between two rooms is a gap
 * in the edges and stops it. A thin branch leads to no room, and so is filled to its end.
 */
export class Watershed {
  /** The necks at which the flood found a room. */
  private readonly gaps: number[] = [];
  private readonly setAside: number[] = [];
  private readonly states: Uint8Array;

  constructor(readonly clearance: Clearance) {
    this.states = new Uint8Array(clearance.cellCount);
  }

  labelOf(cell: number): number {
    return this.states[cell] & LABEL;
  }

  /** The gaps of at least this depth that no later seed has passed, widest first. */
  shutGaps(leastDepth: number): number[] {
    const { clearance } = this;
    const isShut = (cell: number) =>
      clearance.steps.some(
        (step) => clearance.depthAt(cell + step) > clearance.depthAt(cell) && this.labelOf(cell + step) !== INSIDE,
      );
    return this.gaps
      .filter((cell) => clearance.depthAt(cell) >= leastDepth && isShut(cell))
      .sort((a, b) => clearance.depthAt(b) - clearance.depthAt(a));
  }

  /** Labels as inside what a seed reaches, or what a ball sweeps on its way. Returns whether the ball has any room. */
  flood(seed: number, roomDepth: RoomDepth, ballMm: number): boolean {
    const { clearance, states } = this;
    const { steps } = clearance;
    const isInside = (step: number) => states[seed + step] === INSIDE;
    if (isInside(0) || (clearance.depthAt(seed) <= ON_EDGE && steps.some(isInside))) return true;
    // What an earlier seed has set aside as another room may be this one's.
    for (const cell of this.setAside.splice(0)) if (states[cell] !== INSIDE) states[cell] = FREE;
    const queue = new DepthQueue();
    let deepest = 0;
    const take = (cell: number) => {
      states[cell] = INSIDE;
      deepest = Math.max(deepest, clearance.depthAt(cell));
      for (let way = 0; way < 6; way++) {
        const next = cell + steps[way];
        if (states[next] !== FREE || clearance.depthAt(next) <= ON_EDGE) continue;
        states[next] = QUEUED;
        queue.push(next, clearance.depthAt(next));
      }
    };
    for (const cell of this.ascent(seed)) if (clearance.depthAt(cell) > ON_EDGE) take(cell);

    const ballDepth = clearance.depthOf(ballMm);
    const tooShallow: number[] = [];
    for (let cells; (cells = queue.take()).length > 0;) {
      const { depth } = queue;
      const room = roomDepth(depth);
      for (const cell of cells) {
        if (states[cell] !== QUEUED) continue;
        if (depth < ballDepth && deepest >= ballDepth) tooShallow.push(cell);
        else if (deepest >= room && this.drainsAway(cell, depth, room)) this.markOutside(cell);
        else take(cell);
      }
    }
    this.sweepBalls(tooShallow);
    return deepest >= ballDepth || ballMm === 0;
  }

  /** Shares what is inside between the markers of both labels, along its narrowest necks or else half way. */
  divide(markers: readonly { cell: number; label: number }[]): void {
    const { clearance, states } = this;
    const queue = new DepthQueue();
    const isContested = markers.some(({ cell, label }) => label === OUTSIDE && states[cell] === INSIDE);
    const claim = (cell: number, label: number) => {
      states[cell] = label | PROBED;
      queue.push(cell, clearance.depthAt(cell));
    };
    for (const { cell, label } of markers) claim(cell, label);
    if (!isContested) return;
    for (const { cell, label } of markers) {
      for (const above of this.ascent(cell).slice(1)) {
        if (states[above] !== INSIDE) break;
        claim(above, label);
      }
    }
    for (let cells; (cells = queue.take()).length > 0;) {
      for (const cell of cells) {
        for (const step of clearance.steps) if (states[cell + step] === INSIDE) claim(cell + step, this.labelOf(cell));
      }
    }
  }

  private markOutside(cell: number): void {
    this.states[cell] = OUTSIDE;
    this.setAside.push(cell);
  }

  /** Takes the largest empty ball around each centre. A cell goes on with the ball that reaches furthest beyond it. */
  private sweepBalls(centres: readonly number[]): void {
    const { clearance, states } = this;
    const { sidesMm, steps } = clearance;
    const slackMm = BALL_SLACK * Math.hypot(...sidesMm);
    const queue = new DepthQueue();
    const offer = (cell: number, centre: number) => {
      const [from, to] = [clearance.voxelOf(centre), clearance.voxelOf(cell)];
      const awayMm = length([
        sidesMm[0] * (to[0] - from[0]),
        sidesMm[1] * (to[1] - from[1]),
        sidesMm[2] * (to[2] - from[2]),
      ]);
      const leftMm = clearance.distanceOf(clearance.depthAt(centre)) + slackMm - awayMm;
      if (leftMm < 0) return;
      queue.push(cell, clearance.depthOf(leftMm));
      queue.push(centre, clearance.depthOf(leftMm));
    };
    for (const centre of centres) offer(centre, centre);
    for (let pairs; (pairs = queue.take()).length > 0;) {
      for (let at = 0; at < pairs.length; at += 2) {
        const [cell, centre] = [pairs[at], pairs[at + 1]];
        if (states[cell] === INSIDE) continue;
        states[cell] = INSIDE;
        for (let way = 0; way < 6; way++) {
          const next = cell + steps[way];
          if (states[next] === FREE && clearance.depthAt(next) > ON_EDGE) offer(next, centre);
        }
      }
    }
  }

  /** The steepest way from a cell up to a summit of the depth. */
  private ascent(start: number): number[] {
    const { clearance } = this;
    for (const path = [start]; ;) {
      const cell = path[path.length - 1];
      const around = Array.from(clearance.steps, (step) => cell + step);
      const best = around.reduce((a, b) => (clearance.depthAt(b) > clearance.depthAt(a) ? b : a), cell);
      if (best === cell) return path;
      path.push(best);
    }
  }

  /** Whether the steepest way up from a cell leads to another room. Whatever leads there is marked outside. */
  private drainsAway(cell: number, depth: number, room: number): boolean {
    const { clearance, states } = this;
    const { steps } = clearance;
    let [ours, theirs] = [depth, 0];
    for (let way = 0; way < 6; way++) {
      const next = cell + steps[way];
      if (clearance.depthAt(next) <= depth) continue;
      if (states[next] === FREE) this.seekRoom(next, cell, room);
      if (states[next] === OUTSIDE) theirs = Math.max(theirs, clearance.depthAt(next));
      if (states[next] === INSIDE) ours = Math.max(ours, clearance.depthAt(next));
    }
    return theirs >= ours;
  }

  /** Looks beyond a neck. Always going on from the deepest cell so far finds a room soon, however large the room is. */
  private seekRoom(start: number, neck: number, room: number): void {
    const { clearance, states } = this;
    const [stacks, probed]: [number[][], number[]] = [[], []];
    let found: 'room' | 'known' | undefined;
    const probe = (cell: number) => {
      const depth = clearance.depthAt(cell);
      if (depth <= clearance.depthAt(neck)) return;
      if (states[cell] === OUTSIDE) found ??= 'known';
      if (states[cell] !== FREE) return;
      if (depth >= room) found ??= 'room';
      states[cell] = PROBED;
      probed.push(cell);
      (stacks[depth] ??= []).push(cell);
    };
    probe(start);
    for (let cell; !found && (cell = stacks.findLast((stack) => stack?.length)?.pop()) !== undefined;) {
      for (const step of clearance.steps) probe(cell + step);
    }
    for (const cell of probed) {
      if (found) this.markOutside(cell);
      else states[cell] = FREE;
    }
    if (found === 'room') this.gaps.push(neck);
  }
}

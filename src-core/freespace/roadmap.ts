import { add, distance, length, scale, type Vec3 } from '../volume/vec3';
import { clearanceBetween, type FreeSpace } from './free-space';
import { MinHeap } from './min-heap';

const STEPS = [-1, 0, 1];
const DIRECTIONS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z): Vec3 => [x, y, z]))).filter(
  (step) => length(step) > 0,
);
/** Nodes are numbered by three indices below this, counted from the roadmap's middle. */
const SPAN = 2 ** 17;
const BLOCK = 8;

/** No point is farther from a node than this many steps. */
export const HALF_DIAGONAL = Math.sqrt(3) / 2;

/**
 * A roadmap on a cubic grid, with a node on the start of a path. Nodes come into being as a search reaches them, and are joined
 * to their 26 neighbours unless a wall may lie between, so a search never leaves the free space.
 */
export class Roadmap {
  /** Nodes are stored in blocks; this gives the first node of the block at each place. */
  private readonly blocks = new Map<number, number>();
  private readonly blockCorners: Vec3[] = [];
  /** NaN until it is asked for. */
  private readonly clearances: number[] = [];

  /** Clearances beyond `reachMm` are not told apart, which keeps them cheap. */
  constructor(
    private readonly space: FreeSpace,
    private readonly fromMm: Vec3,
    private readonly toMm: Vec3,
    readonly stepMm: number,
    private readonly reachMm: number,
  ) {}

  /** The shortest route over nodes with at least this clearance, by A*. */
  shortestRoute(leastMm: number): Vec3[] | undefined {
    const extend = (cost: number, clearanceMm: number, lengthMm: number) =>
      clearanceMm < leastMm ? Infinity : cost + lengthMm;
    return this.search(0, extend, (cost, node) => cost + distance(this.positionOf(node), this.toMm))?.route;
  }

  /** The greatest clearance that all the nodes of one route have, by Dijkstra's method; 0 where there is no route. */
  widestClearance(): number {
    // Among routes that are equally wide, a slight preference heads for the goal.
    const priority = (cost: number, node: number) => cost + 1e-9 * distance(this.positionOf(node), this.toMm);
    const startMm = Math.min(this.space.wallDistance(this.fromMm, this.reachMm), this.space.wallDistance(this.toMm));
    return -(this.search(-startMm, (cost, clearanceMm) => Math.max(cost, -clearanceMm), priority)?.cost ?? -0);
  }

  private search(
    firstCost: number,
    extend: (cost: number, clearanceMm: number, lengthMm: number) => number,
    priority: (cost: number, node: number) => number,
  ): { route: Vec3[]; cost: number } | undefined {
    const [costs, parents, isDone]: [number[], number[], boolean[]] = [[], [], []];
    const grow = () => {
      while (costs.length < this.clearances.length) {
        costs.push(Infinity);
        parents.push(-1);
        isDone.push(false);
      }
    };
    const lengths = DIRECTIONS.map((direction) => length(direction) * this.stepMm);
    const open = new MinHeap();
    const start = this.nodeAt(0, 0, 0);
    grow();
    costs[start] = firstCost;
    open.push(start, 0);
    while (!open.isEmpty) {
      const node = open.pop();
      if (isDone[node]) continue;
      isDone[node] = true;
      const here = this.clearanceOf(node);
      if (this.seesGoal(node)) {
        const route = [this.toMm];
        for (let at = node; at >= 0; at = parents[at]) route.push(this.positionOf(at));
        return { route: route.reverse(), cost: costs[node] };
      }
      const [i, j, k] = this.indicesOf(node);
      for (let way = 0; way < DIRECTIONS.length; way++) {
        const direction = DIRECTIONS[way];
        const next = this.nodeAt(i + direction[0], j + direction[1], k + direction[2]);
        if (next >= costs.length) grow();
        if (isDone[next]) continue;
        const there = this.clearanceOf(next);
        const cost = extend(costs[node], there, lengths[way]);
        if (cost >= costs[next] || !this.isJoined(node, next, here, there, lengths[way])) continue;
        costs[next] = cost;
        parents[next] = node;
        open.push(next, priority(cost, next));
      }
    }
    return undefined;
  }

  /** The empty balls of the two nodes overlap. The start may lie closer to a wall than that allows, and is looked at closely. */
  private isJoined(node: number, next: number, here: number, there: number, lengthMm: number): boolean {
    if (clearanceBetween(here, there, lengthMm) > 0.01 * lengthMm) return true;
    return node === 0 && this.space.isClear(this.fromMm, this.positionOf(next), here / 2);
  }

  private seesGoal(node: number): boolean {
    const position = this.positionOf(node);
    if (distance(position, this.toMm) > 2 * HALF_DIAGONAL * this.stepMm) return false;
    return this.space.isClear(
      position,
      this.toMm,
      Math.min(this.clearanceOf(node), this.space.wallDistance(this.toMm)) / 2,
    );
  }

  private nodeAt(i: number, j: number, k: number): number {
    const place = (i >> 3) + SPAN * ((j >> 3) + SPAN * (k >> 3));
    let first = this.blocks.get(place);
    if (first === undefined) {
      this.blocks.set(place, (first = this.clearances.length));
      this.blockCorners.push([i & ~7, j & ~7, k & ~7]);
      for (let node = 0; node < BLOCK ** 3; node++) this.clearances.push(NaN);
    }
    return first + (i & 7) + BLOCK * ((j & 7) + BLOCK * (k & 7));
  }

  private indicesOf(node: number): Vec3 {
    return add(this.blockCorners[node >> 9], [node & 7, (node >> 3) & 7, (node >> 6) & 7]);
  }

  private positionOf(node: number): Vec3 {
    return add(this.fromMm, scale(this.indicesOf(node), this.stepMm));
  }

  private clearanceOf(node: number): number {
    if (Number.isNaN(this.clearances[node]))
      this.clearances[node] = this.space.wallDistance(this.positionOf(node), this.reachMm);
    return this.clearances[node];
  }
}

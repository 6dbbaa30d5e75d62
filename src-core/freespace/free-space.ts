import { TriangleTree } from '../mesh/triangle-tree';
import type { TriangleMesh } from '../mesh/types';
import { add, cross, distance, dot, length, pointAt, scale, subtract, type Vec3 } from '../volume/vec3';

export const between = (a: Vec3, b: Vec3, share = 0.5): Vec3 => add(a, scale(subtract(b, a), share));

/** A segment counts as clear within this share of the radius, which ends the halving where it grazes a wall. */
const GRAZING_SHARE = 1e-4;

/**
 * No wall is nearer than `toA` to one end of a segment or than `toB` to the other, so those two balls are empty.
 * This is the least distance from the segment to anything outside them: the radius of the circle where they meet.
 */
export function clearanceBetween(toA: number, toB: number, lengthMm: number): number {
  const along = (lengthMm ** 2 + toA ** 2 - toB ** 2) / (2 * lengthMm);
  return along > 0 && along < lengthMm ? Math.sqrt(Math.max(toA ** 2 - along ** 2, 0)) : Math.min(toA, toB);
}

/** The inside of a closed, oriented mesh, as room in which to move. */
export class FreeSpace {
  private readonly nearest: TriangleTree;

  constructor(readonly mesh: TriangleMesh) {
    this.nearest = new TriangleTree(mesh);
  }

  /** The distance to the nearest wall, from either side of it, and at most `reachMm`. */
  wallDistance(pointMm: Vec3, reachMm = Infinity): number {
    return this.nearest.distanceFrom(pointMm, reachMm);
  }

  /** The wall's point that the last `wallDistance` found within its reach. */
  get lastWallMm(): Vec3 {
    return pointAt(this.nearest.pointMm, 0);
  }

  /** The radius of the largest free ball about a point; outside the free space, minus the distance to it. */
  clearanceAt(pointMm: Vec3): { clearanceMm: number; wallMm: Vec3 } {
    const clearanceMm = this.wallDistance(pointMm) * (this.encloses(pointMm) ? 1 : -1);
    return { clearanceMm, wallMm: this.lastWallMm };
  }

  /** Whether a ball of this radius can go straight from a to b. It is proven for the whole segment, not for samples. */
  isClear(a: Vec3, b: Vec3, radiusMm: number): boolean {
    const needed = radiusMm * (1 - GRAZING_SHARE);
    const holds = (from: Vec3, to: Vec3, toFrom: number, toTo: number): boolean => {
      const lengthMm = distance(from, to);
      if (Math.min(toFrom, toTo) < needed) return false;
      if (clearanceBetween(toFrom, toTo, lengthMm) >= radiusMm * (1 - 2 * GRAZING_SHARE)) return true;
      const middle = between(from, to);
      const toMiddle = this.wallDistance(middle, Math.hypot(radiusMm, lengthMm / 2));
      return holds(from, middle, toFrom, toMiddle) && holds(middle, to, toMiddle, toTo);
    };
    const reachMm = Math.hypot(radiusMm, distance(a, b));
    return holds(a, b, this.wallDistance(a, reachMm), this.wallDistance(b, reachMm));
  }

  /** The winding number, from the triangles' solid angles (Van Oosterom and Strackee), is 1 inside and 0 outside. */
  private encloses(pointMm: Vec3): boolean {
    const { positionsMm, triangles } = this.mesh;
    const towards = (corner: number) => subtract(pointAt(positionsMm, triangles[corner]), pointMm);
    let halfAngles = 0;
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [towards(at), towards(at + 1), towards(at + 2)];
      const [la, lb, lc] = [length(a), length(b), length(c)];
      halfAngles += Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
    }
    return halfAngles > Math.PI;
  }
}

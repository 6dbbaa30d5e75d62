import { NormalEquations } from '../../linear/normal-equations';
import { median } from '../../region/statistics';
import { affineFromAxes, applyAffine, composeAffines, type Affine } from '../../volume/affine';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../volume/vec3';

/** The signed distance to a surface and its unit gradient; nothing where the surface is beyond `reachMm`. */
export type DistanceField = (pointMm: Vec3, reachMm: number) => readonly [number, Vec3] | undefined;

/** Tukey's biweight ignores what lies beyond 4.685 standard deviations, which is this many median residuals. */
const CUTOFF_MEDIANS = 6.9;
/** As a share of the points. It holds still whatever a symmetry leaves free. */
const RIDGE = 1e-6;

/** The rotation about an axis through `centre`, by the length of `turn` in radians (Rodrigues). */
export function rotationAbout(centre: Vec3, turn: Vec3): Affine {
  const [angle, axis] = [length(turn), normalize(turn)];
  const rotate = (v: Vec3) =>
    add(
      add(scale(v, Math.cos(angle)), scale(cross(axis, v), Math.sin(angle))),
      scale(axis, dot(axis, v) * (1 - Math.cos(angle))),
    );
  return affineFromAxes(rotate([1, 0, 0]), rotate([0, 1, 0]), rotate([0, 0, 1]), subtract(centre, rotate(centre)));
}

export interface IcpOptions {
  readonly steps: number;
  /** Residuals up to this size always count. A step that moves the points by a hundredth of it is the last. */
  readonly leastCutoffMm: number;
  /** Points further off than this are not looked at. */
  readonly reachMm?: number;
}

/**
 * Iterative closest points with point-to-plane steps (Chen and Medioni 1992), under Tukey's biweight, so that a defect
 * does not pull. Gives the rigid motion near `start` that best lays the points on the field's surface.
 */
export function settle(points: readonly Vec3[], field: DistanceField, start: Affine, options: IcpOptions): Affine {
  const { steps, leastCutoffMm, reachMm = Infinity } = options;
  const centroid = scale(points.reduce(add), 1 / points.length);
  const sizeMm = Math.sqrt(
    points.reduce((sum, point) => sum + length(subtract(point, centroid)) ** 2, 0) / points.length,
  );
  let pose = start;
  for (let step = 0; step < steps; step++) {
    const centre = applyAffine(pose, centroid);
    const moved = points.map((point) => applyAffine(pose, point));
    const found = moved.map((point) => field(point, reachMm));
    const cutoffMm = Math.max(
      CUTOFF_MEDIANS * median(found.map((hit) => Math.abs(hit?.[0] ?? reachMm))),
      leastCutoffMm,
    );
    const equations = new NormalEquations(6);
    found.forEach((hit, at) => {
      if (!hit || Math.abs(hit[0]) >= cutoffMm) return;
      const [distanceMm, normal] = hit;
      const lever = scale(cross(subtract(moved[at], centre), normal), 1 / sizeMm);
      equations.add([...lever, ...normal], [-distanceMm], (1 - (distanceMm / cutoffMm) ** 2) ** 2);
    });
    const motion = equations.solve(RIDGE * points.length);
    const change = rotationAbout(centre, scale([motion[0], motion[1], motion[2]], 1 / sizeMm));
    for (let axis = 0; axis < 3; axis++) change[4 * axis + 3] += motion[3 + axis];
    pose = composeAffines(change, pose);
    if (Math.hypot(...motion) < leastCutoffMm / 100) break;
  }
  return pose;
}

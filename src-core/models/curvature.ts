import { cross, dot, normalize, type Vec3 } from '../volume/vec3';

/**
 * The principal curvatures from a surface's first and second derivatives, the larger first. They are positive where
 * the surface bends away from its normal x_u × x_v, as a ball does from its outward one.
 */
export function principalCurvatures(xu: Vec3, xv: Vec3, xuu: Vec3, xuv: Vec3, xvv: Vec3): [number, number] {
  const normal = normalize(cross(xu, xv));
  const [e, f, g] = [dot(xu, xu), dot(xu, xv), dot(xv, xv)];
  const [l, m, n] = [-dot(xuu, normal), -dot(xuv, normal), -dot(xvv, normal)];
  const mean = (e * n - 2 * f * m + g * l) / (2 * (e * g - f * f));
  const gaussian = (l * n - m * m) / (e * g - f * f);
  const spread = Math.sqrt(Math.max(mean * mean - gaussian, 0));
  return [mean + spread, mean - spread];
}

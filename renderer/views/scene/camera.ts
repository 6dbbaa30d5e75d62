import type { Camera } from '../../../src-core/host/protocol/project';
import { add, cross, dot, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import type { Projection, ScreenPoint } from '../projection';
import type { Extent } from '../scan-extent';

/** From the top of the view to its bottom, in radians. */
export const FIELD_OF_VIEW = 0.6;
const RADIANS_PER_PIXEL = 0.009;

/** Where the camera stands, as seen from the patient: at one end of a world axis. */
export const STANDARD_VIEWS: readonly { axis: number; end: number; name: string; forward: Vec3; up: Vec3 }[] = [
  { axis: 1, end: 0, name: 'front', forward: [0, 1, 0], up: [0, 0, 1] },
  { axis: 1, end: 1, name: 'back', forward: [0, -1, 0], up: [0, 0, 1] },
  { axis: 0, end: 1, name: 'left', forward: [-1, 0, 0], up: [0, 0, 1] },
  { axis: 0, end: 0, name: 'right', forward: [1, 0, 0], up: [0, 0, 1] },
  { axis: 2, end: 1, name: 'top', forward: [0, 0, -1], up: [0, -1, 0] },
  { axis: 2, end: 0, name: 'bottom', forward: [0, 0, 1], up: [0, -1, 0] },
];

/** Makes `up` square to `forward`, and both of unit length. */
function squared(camera: Camera, forward: Vec3, up: Vec3): Camera {
  return { ...camera, forward: normalize(forward), up: normalize(cross(cross(forward, up), forward)) };
}

export const OBLIQUE_CAMERA = squared(
  { targetMm: [0, 0, 0], forward: [0, 1, 0], up: [0, 0, 1], distanceMm: 1 },
  [-0.45, 1, -0.35],
  [0, 0, 1],
);

export const eyeOf = ({ targetMm, forward, distanceMm }: Camera): Vec3 =>
  subtract(targetMm, scale(forward, distanceMm));

/** `up` need only not be parallel to the line of sight. */
export function lookingFrom(eyeMm: Vec3, targetMm: Vec3, up: Vec3): Camera {
  const sight = subtract(targetMm, eyeMm);
  return squared({ targetMm, forward: sight, up, distanceMm: Math.sqrt(dot(sight, sight)) }, sight, up);
}

export function framing(camera: Camera, { centreMm, radiusMm }: Extent): Camera {
  return { ...camera, targetMm: centreMm, distanceMm: radiusMm / Math.tan(FIELD_OF_VIEW / 2) };
}

/** Turns the scene under the pointer, as a trackball. */
export function orbiting(camera: Camera, [dx, dy]: ScreenPoint): Camera {
  const turn = (from: Vec3, towards: Vec3, pixels: number) =>
    add(scale(from, Math.cos(pixels * RADIANS_PER_PIXEL)), scale(towards, Math.sin(pixels * RADIANS_PER_PIXEL)));
  const sideways = turn(camera.forward, cross(camera.forward, camera.up), dx);
  return squared(camera, turn(sideways, camera.up, -dy), turn(camera.up, sideways, dy));
}

export function sceneProjection(camera: Camera, { width, height }: { width: number; height: number }): Projection {
  const [eye, inward, down] = [eyeOf(camera), camera.forward, scale(camera.up, -1)];
  const right = cross(inward, camera.up);
  const focalPx = height / 2 / Math.tan(FIELD_OF_VIEW / 2);
  return {
    view: 'scene',
    right,
    down,
    inward,
    offsetMm: () => 0,
    holds: () => true,
    toScreen(pointMm) {
      const offset = subtract(pointMm, eye);
      const pixelsPerMm = dot(offset, inward) > 0 ? focalPx / dot(offset, inward) : NaN;
      return [width / 2 + pixelsPerMm * dot(offset, right), height / 2 + pixelsPerMm * dot(offset, down)];
    },
    toWorld([x, y], throughMm) {
      const ray = add(inward, add(scale(right, (x - width / 2) / focalPx), scale(down, (y - height / 2) / focalPx)));
      return add(eye, scale(ray, dot(subtract(throughMm, eye), inward)));
    },
  };
}

import { onScopeDispose, shallowRef, watch } from 'vue';
import type { Station } from '../../../src-core/freespace/plan-path';
import type { Camera } from '../../../src-core/host/protocol/project';
import { add, cross, length, normalize, scale, subtract, type Vec3 } from '../../../src-core/volume/vec3';
import { useViewStore } from '../../stores/view';
import { lookingFrom } from '../../views/scene/camera';

const FLIGHT_MS = 12_000;
/** The camera looks at the point this share of the path ahead, so that it turns into a bend before it gets there. */
const LOOK_AHEAD = 0.08;

/** The point at a distance along a path of some length. Beyond its ends the path goes straight on. */
function pointAlong(stations: readonly Station[], distanceMm: number): Vec3 {
  const end = stations.findIndex((station, at) => at > 0 && station.distanceMm >= distanceMm);
  const [before, after] = end < 0 ? stations.slice(-2) : stations.slice(end - 1, end + 1);
  return add(
    before.positionMm,
    scale(normalize(subtract(after.positionMm, before.positionMm)), distanceMm - before.distanceMm),
  );
}

/** Carries the camera and the crosshair along a path, and gives the camera back afterwards. */
export function useFlight(stations: () => readonly Station[] | undefined) {
  const view = useViewStore();
  /** Undefined while the camera is outside. */
  const distanceMm = shallowRef<number>();
  const isFlying = shallowRef(false);
  let outside: { camera: Camera; planes: boolean } | undefined;
  let frame = 0;

  function moveTo(wantedMm: number): void {
    const path = stations();
    const lengthMm = path?.at(-1)?.distanceMm;
    if (!path || !lengthMm) return;
    const up = outside ? view.camera.up : ([0, 0, 1] as const);
    outside ??= { camera: view.camera, planes: view.shows('planes') };
    distanceMm.value = Math.min(Math.max(wantedMm, 0), lengthMm);
    const [eye, target] = [0, LOOK_AHEAD * lengthMm].map((ahead) => pointAlong(path, (distanceMm.value ?? 0) + ahead));
    const isAlongUp = length(cross(normalize(subtract(target, eye)), up)) < 0.1;
    view.camera = lookingFrom(eye, target, isAlongUp ? [up[2], -up[0], up[1]] : up);
    view.moveCursor(eye);
    if (view.shows('planes')) view.show('planes', false);
  }

  function pause(): void {
    cancelAnimationFrame(frame);
    isFlying.value = false;
  }

  function fly(): void {
    const lengthMm = stations()?.at(-1)?.distanceMm ?? 0;
    const [startMs, startMm] = [performance.now(), distanceMm.value === lengthMm ? 0 : (distanceMm.value ?? 0)];
    isFlying.value = true;
    (function advance() {
      const wantedMm = startMm + (lengthMm * (performance.now() - startMs)) / FLIGHT_MS;
      moveTo(wantedMm);
      if (wantedMm < lengthMm) frame = requestAnimationFrame(advance);
      else pause();
    })();
  }

  function leave(): void {
    pause();
    if (outside) view.camera = outside.camera;
    if (outside?.planes) view.show('planes', true);
    outside = distanceMm.value = undefined;
  }
  watch(stations, leave);
  onScopeDispose(leave);

  function seek(wantedMm: number): void {
    pause();
    moveTo(wantedMm);
  }
  return { distanceMm, isFlying, fly, pause, seek, leave };
}

import { shallowRef } from 'vue';
import type { Handle, Pen } from '../figures/pen';
import { useDocumentStore } from '../stores/document';
import { useSurfaceStore } from '../stores/surfaces';
import { useViewStore } from '../stores/view';
import type { ScreenPoint } from '../views/projection';
import { usePointerStore, type Hit, type PointerTool } from './pointer-tool';
import { CONTRAST_TOOL } from './toolbox';

/** A hand that means to click wanders about this far. */
const CLICK_SLOP_PX = 4;
/** A drag this long doubles the zoom, or the window's width. */
const DOUBLING_PX = 140;
const [LEFT, MIDDLE, RIGHT] = [0, 1, 2];

/** What differs between a slice and the 3D view. */
export interface GestureTarget {
  /** The pen of the latest drawing. */
  pen(): Pen | undefined;
  hitAt(at: ScreenPoint): Hit | undefined;
  /** A plain drag of the left button. */
  navigate(at: ScreenPoint, by: ScreenPoint): void;
  pan(by: ScreenPoint): void;
  zoom(factor: number, about: ScreenPoint): void;
  toggleEnlarged(): void;
}

interface Drag {
  move(at: ScreenPoint, by: ScreenPoint): void;
  end?(at: ScreenPoint): void;
}

/** The handle under the pointer, in whichever view, for the Delete key. */
export const pointedHandle = shallowRef<() => Handle | undefined>();

export function screenPoint({ clientX, clientY, currentTarget }: MouseEvent): ScreenPoint {
  const { left, top } = (currentTarget as Element).getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** The habits of ITK-SNAP and 3D Slicer, as listeners for a view's canvas. */
export function useGestures(target: GestureTarget) {
  const [pointer, view, document] = [usePointerStore(), useViewStore(), useDocumentStore()];
  const cursor = shallowRef('default');
  let press: { drag: Drag; start: ScreenPoint; last: ScreenPoint; moved: boolean } | undefined;
  let firstClick: { hasEdited: boolean; tool?: PointerTool } | undefined;

  function changeWindow(_: ScreenPoint, [dx, dy]: ScreenPoint): void {
    const { level, width } = view.window;
    view.window = { width: width * 2 ** (dx / DOUBLING_PX), level: level + (dy * width) / (2 * DOUBLING_PX) };
  }

  function dragFor(event: PointerEvent, start: ScreenPoint): Drag {
    const { tool } = pointer;
    if (event.button === RIGHT) return { move: (_, [, dy]) => target.zoom(2 ** (-dy / DOUBLING_PX), start) };
    if (event.button === MIDDLE || event.shiftKey) return { move: (_, by) => target.pan(by) };
    if (event.ctrlKey || event.metaKey || tool?.id === CONTRAST_TOOL) return { move: changeWindow };
    const pen = target.pen();
    const hitAt = (at: ScreenPoint): Hit | undefined =>
      tool?.drawsInAir && pen && !pen.inSlice
        ? { positionMm: pen.projection.toWorld(at, view.camera.targetMm), projection: pen.projection }
        : target.hitAt(at);
    const first = tool?.drag && hitAt(start);
    const goesToTool = first && (tool.dragsFrom?.(first) ?? true);
    const handle = goesToTool ? undefined : pen?.handleAt(start);
    if (pen && handle?.move) return { move: (at) => handle.move?.(pen.projection.toWorld(at, handle.positionMm)) };
    if (!goesToTool) return { move: target.navigate };
    let last = first;
    return {
      move: (at) => tool.drag?.((last = hitAt(at) ?? last), first),
      end: () => tool.release?.(last, first),
    };
  }

  function click(at: ScreenPoint, keys: { readonly altKey: boolean }): void {
    const hit = target.hitAt(at);
    if (!hit) return;
    if (pointer.tool?.click) return pointer.tool.click(hit, keys);
    view.moveCursor(hit.seenMm ?? hit.positionMm);
    if (hit.mesh?.figure.surfaceId) useSurfaceStore().select(hit.mesh.figure.surfaceId);
    if (hit.mesh) pointer.picked = hit;
  }

  function hover(at: ScreenPoint): void {
    pointedHandle.value = () => target.pen()?.handleAt(at);
    const takesEveryDrag = pointer.tool?.drag && !pointer.tool.dragsFrom;
    cursor.value = !takesEveryDrag && pointedHandle.value()?.move ? 'grab' : pointer.tool ? 'crosshair' : 'default';
    const inSlice = target.pen()?.inSlice;
    // Picking in the 3D view takes a pass over every triangle, so it is done only for a tool that asks.
    const hit = inSlice || pointer.tool?.hover ? target.hitAt(at) : undefined;
    pointer.hoverMm = inSlice && !hit?.outside ? hit?.seenMm : undefined;
    if (hit) pointer.tool?.hover?.(hit);
  }

  const listeners = {
    pointerdown(event: PointerEvent) {
      const start = screenPoint(event);
      (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId);
      press = { drag: dragFor(event, start), start, last: start, moved: false };
    },
    pointermove(event: PointerEvent) {
      const at = screenPoint(event);
      if (!press) return hover(at);
      press.moved ||= Math.hypot(at[0] - press.start[0], at[1] - press.start[1]) > CLICK_SLOP_PX;
      if (!press.moved) return;
      pointer.hoverMm = undefined;
      press.drag.move(at, [at[0] - press.last[0], at[1] - press.last[1]]);
      press.last = at;
    },
    // Unlike pointerup, this event counts the clicks.
    mouseup(event: MouseEvent) {
      const ended = press;
      press = undefined;
      if (ended?.moved) return ended.drag.end?.(screenPoint(event));
      if (!ended || event.button !== LEFT || event.detail > 1) return;
      const [{ content }, { tool }] = [document, pointer];
      click(screenPoint(event), event);
      firstClick = { hasEdited: document.content !== content, tool };
    },
    pointercancel: () => void (press = undefined),
    pointerleave: () => void (pointer.hoverMm = pointedHandle.value = undefined),
    dblclick() {
      // The first of the two clicks was not meant to place anything.
      if (firstClick?.tool && firstClick.hasEdited) document.undo();
      pointer.tool = undefined;
      pointer.tool = firstClick?.tool;
      target.toggleEnlarged();
    },
    contextmenu: (event: Event) => event.preventDefault(),
  };
  return { listeners, cursor, click };
}

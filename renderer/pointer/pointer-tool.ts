import { defineStore } from 'pinia';
import { onScopeDispose, shallowRef, watch } from 'vue';
import type { Vec3 } from '../../src-core/volume/vec3';
import type { MeshFigure } from '../figures/figure';
import type { Projection } from '../views/projection';

/** What the pointer is on: a point of a slice, or in the 3D view the nearest mesh or slice plane. */
export interface Hit {
  readonly positionMm: Vec3;
  /** In a slice view, the point that is seen there. In a slab's maximum or minimum it lies off the slice. */
  readonly seenMm?: Vec3;
  readonly projection: Projection;
  /** The point lies in a slice's plane, beyond the scan. */
  readonly outside?: boolean;
  readonly mesh?: { readonly figure: MeshFigure; readonly triangle: number };
}

/** What the left button does in the views. */
export interface PointerTool {
  readonly id: string;
  /** One sentence for the status bar. */
  readonly hint: string;
  /** A press and release in one place, or Enter at the crosshair. */
  click?(hit: Hit, keys?: { readonly altKey?: boolean }): void;
  /** Follows a drag that began on something. Without it, a drag moves the crosshair or turns the 3D view. */
  drag?(hit: Hit, start: Hit): void;
  /** Whether a drag that begins here is the tool's. Without it, every one is. */
  dragsFrom?(start: Hit): boolean;
  /** The end of such a drag. */
  release?(hit: Hit, start: Hit): void;
  /** In the 3D view a drag follows a plane that faces the eye, and need not begin on anything. */
  readonly drawsInAir?: boolean;
  hover?(hit: Hit): void;
  /** Another tool has taken over. */
  leave?(): void;
}

export const usePointerStore = defineStore('pointer', () => {
  /** Undefined navigates. */
  const tool = shallowRef<PointerTool>();
  /** Where the pointer is in a slice, for the read-out. */
  const hoverMm = shallowRef<Vec3>();
  /** The last mesh that was clicked while navigating. */
  const picked = shallowRef<Hit>();
  watch(tool, (_, former) => former?.leave?.(), { flush: 'sync' });
  return { tool, hoverMm, picked };
});

/** A tool that belongs to a panel, and is put down when the panel closes. */
export function usePointerTool(tool: PointerTool): { isActive(): boolean; toggle(): void; putDown(): void } {
  const pointer = usePointerStore();
  const isActive = () => pointer.tool === tool;
  const putDown = () => void (isActive() && (pointer.tool = undefined));
  onScopeDispose(putDown);
  return { isActive, putDown, toggle: () => void (pointer.tool = isActive() ? undefined : tool) };
}

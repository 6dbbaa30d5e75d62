import { Ban, Box, CircleX, Contrast, Crosshair, DraftingCompass, MapPin, Ruler, Slash } from '@lucide/vue';
import { defineStore } from 'pinia';
import { markRaw, shallowRef, watch, type Component } from 'vue';
import type { Barrier } from '../../src-core/region/types';
import { add, cross, distance, length, normalize, scale, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { useClickTools } from '../clicks/click-tools';
import { BARRIER_COLOUR, BOX_COLOUR } from '../figures/hint-sketch';
import { drawMeasurement } from '../figures/measurement-sketch';
import type { Pen } from '../figures/pen';
import { circle, cutBox, midpoint } from '../figures/shapes';
import { useFigures } from '../figures/store';
import { useDocumentStore } from '../stores/document';
import { useScanStore } from '../stores/scan';
import { useSurfaceStore } from '../stores/surfaces';
import { useWorkspaceStore } from '../stores/workspace';
import { boxCorners } from '../views/scan-extent';
import { usePointerStore, type Hit, type PointerTool } from './pointer-tool';
import { snapToSurface } from './snap';

export const CONTRAST_TOOL = 'contrast';
const BALL_RADIUS_VOXELS = 3;

export interface ToolboxEntry {
  readonly name: string;
  readonly key: string;
  readonly icon: Component;
  /** None navigates. */
  readonly tool?: PointerTool;
  readonly startsGroup?: boolean;
}

interface Shape {
  readonly points: number;
  preview(pen: Pen, hits: readonly Hit[]): void;
  finish(hits: readonly Hit[]): void;
}

const positions = (hits: readonly Hit[]) => hits.map(({ positionMm }) => positionMm);
const snapped = (hits: readonly Hit[]) =>
  hits.map(({ positionMm, projection }) => snapToSurface(positionMm, projection));

/** A box drawn in one view is as deep as its longer side, to be adjusted in another. */
function boxBetween([{ positionMm: a }, { positionMm: b, projection }]: readonly Hit[]) {
  const halves = subtract(b, a).map((side) => Math.abs(side) / 2);
  const depthAxis = projection.inward.map(Math.abs).indexOf(Math.max(...projection.inward.map(Math.abs)));
  const [x, y, z] = halves.with(depthAxis, Math.max(...halves));
  return { min: subtract(midpoint(a, b), [x, y, z]), max: add(midpoint(a, b), [x, y, z]) };
}

/** The tools of the top bar. Each but the seed and the exclusion is put down once it has placed its thing. */
export const useToolboxStore = defineStore('toolbox', () => {
  const [pointer, surfaces, scan] = [usePointerStore(), useSurfaceStore(), useScanStore()];
  const draft = shallowRef<{ shape: Shape; hits: readonly Hit[] }>();
  useFigures(() => [{ kind: 'sketch', draw: (pen) => draft.value?.shape.preview(pen, draft.value.hits) }]);

  /** Takes a shape's points from clicks, or from the two ends of a drag. */
  function shapeTool(id: string, hint: string, shape: Shape): PointerTool {
    let placed: Hit[] = [];
    const preview = (...hits: Hit[]) => void (draft.value = hits.length > 1 ? { shape, hits } : undefined);
    function place(hit: Hit): void {
      if (placed.some(({ positionMm }) => distance(positionMm, hit.positionMm) === 0)) return;
      placed.push(hit);
      if (placed.length < shape.points) return;
      shape.finish(placed);
      pointer.tool = undefined;
    }
    return {
      id,
      hint,
      click: place,
      hover: (hit) => preview(...placed, hit),
      drag: (hit, start) => preview(...(placed.length > 0 ? placed : [start]), hit),
      release(hit, start) {
        if (placed.length === 0) place(start);
        place(hit);
      },
      leave() {
        placed = [];
        preview();
      },
    };
  }

  const { seed, exclude } = useClickTools();

  function addBarrier(barrier: Barrier): void {
    surfaces.changeSettings('Place barrier', { barriers: [...(surfaces.settings.barriers ?? []), barrier] });
  }
  const addBall = (centreMm: Vec3, radiusMm: number) => addBarrier({ kind: 'point', centreMm, radiusMm });

  const ball: PointerTool = {
    ...shapeTool('ball', 'Click where the surface must not pass, or drag out the radius.', {
      points: 2,
      preview(pen, hits) {
        const [centre, rim] = positions(hits);
        if (!pen.projection.holds(centre)) return;
        pen.line(circle(centre, pen.projection.inward, distance(centre, rim)), BARRIER_COLOUR, { filled: true });
      },
      finish: ([centre, rim]) => addBall(centre.positionMm, distance(centre.positionMm, rim.positionMm)),
    }),
    click({ positionMm }) {
      addBall(positionMm, BALL_RADIUS_VOXELS * scan.voxelMm);
      pointer.tool = undefined;
    },
  };

  const wall = shapeTool('wall', 'Draw a line right across the opening to close it with a disc.', {
    points: 2,
    preview: (pen, hits) =>
      positions(hits).every(pen.projection.holds) && pen.line(positions(hits), BARRIER_COLOUR, { widthPx: 2.5 }),
    finish([{ positionMm: a }, { positionMm: b, projection }]) {
      const across = cross(subtract(b, a), projection.inward);
      const normal = length(across) > 0 ? normalize(across) : scale(projection.down, -1);
      addBarrier({ kind: 'plane', pointMm: midpoint(a, b), normal, radiusMm: distance(a, b) / 2 });
    },
  });

  const box = shapeTool('box', 'Drag a box that the surface must stay in, then adjust its depth in another view.', {
    points: 2,
    preview(pen, hits) {
      const { min, max } = boxBetween(hits);
      pen.line(cutBox(boxCorners(min, max), pen.projection), BOX_COLOUR, { dashed: true });
    },
    finish: (hits) => surfaces.changeSettings('Place box', { boxMm: boxBetween(hits) }),
  });

  const measure = (id: string, hint: string, points: number) =>
    shapeTool(id, hint, {
      points,
      preview: (pen, hits) => drawMeasurement(pen, snapped(hits)),
      finish: (hits) =>
        useDocumentStore().edit('Measure', ({ measurements }) => ({
          measurements: [...measurements, { id: crypto.randomUUID(), pointsMm: snapped(hits) }],
        })),
    });

  const contrast = { id: CONTRAST_TOOL, hint: 'Drag sideways for the window’s width, up and down for its level.' };
  watch(
    () => pointer.tool === contrast,
    (chosen) => chosen && (useWorkspaceStore().panel = 'volume'),
  );
  const entries: readonly ToolboxEntry[] = markRaw([
    { name: 'Navigate', key: 'N', icon: Crosshair },
    { name: 'Contrast', key: 'W', icon: Contrast, tool: contrast },
    { name: 'Seed', key: 'S', icon: MapPin, tool: seed, startsGroup: true },
    { name: 'Exclude', key: 'X', icon: CircleX, tool: exclude },
    { name: 'Wall', key: 'D', icon: Slash, tool: wall },
    { name: 'Plug', key: 'P', icon: Ban, tool: ball },
    { name: 'Box', key: 'B', icon: Box, tool: box },
    {
      name: 'Ruler',
      key: 'R',
      icon: Ruler,
      tool: measure('ruler', 'Drag, or click both ends. An end near a surface snaps to it.', 2),
      startsGroup: true,
    },
    {
      name: 'Angle',
      key: 'A',
      icon: DraftingCompass,
      tool: measure('angle', 'Click one arm, the corner, then the other arm.', 3),
    },
  ]);

  return { entries, takeUp: (id: string) => void (pointer.tool = entries.find(({ tool }) => tool?.id === id)?.tool) };
});

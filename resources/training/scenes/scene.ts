import { perAxis } from '../../../src-core/region/cell-grid';
import { add, scale, type Vec3 } from '../../../src-core/volume/vec3';
import type { Draws } from '../draws';
import { paint, SCENE_SIDE, type Layer, type Painting } from './label-canvas';
import type { Palette } from './palettes';
import type { Part } from './shapes';

export interface Tissue {
  readonly intensity: number;
  readonly texture: number;
  /** How much of a real scan's detail shows through it. */
  readonly grain?: number;
}

/** A real scan beneath a scene, as departures from its tissues' intensities. It fills so many layers around the middle. */
export interface Underlay {
  readonly values: Float32Array;
  readonly depth: number;
}

/** Something that a user might mean, and how likely that is. */
export interface Structure {
  readonly labels: number[];
  readonly weight: number;
  /** Whether its label is on several separate things, of which one is meant. */
  readonly isScattered?: boolean;
}

export const MIDDLE: Vec3 = [SCENE_SIDE / 2, SCENE_SIDE / 2, SCENE_SIDE / 2];
/** The label of what lies between the structures. */
export const FILLER = 0;
const MOST_TISSUES = 256;

export const solid = (label: number): Layer[] => [{ label, depth: 0 }];

/** A random arrangement of tissues, painted back to front, in the manner of SynthSeg (Billot et al. 2023). */
export class Scene {
  readonly labels = new Uint8Array(SCENE_SIDE ** 3);
  readonly tissues: Tissue[] = [];
  readonly structures: Structure[] = [];

  constructor(
    readonly draws: Draws,
    readonly palette: Palette,
    /** Whether the scene is bent out of shape before it is scanned, as living things are. */
    readonly organic = true,
    /** Under 1, everything is smaller and nearer the middle, as in a scan of a whole body. */
    readonly zoom = 1,
    readonly underlay?: Underlay,
  ) {
    this.tissue(palette.filler);
  }

  /** The label of a new tissue. A crowded scene gives its last one again. */
  tissue(intensity: number, mottling = 1): number {
    if (this.tissues.length < MOST_TISSUES)
      this.tissues.push({ intensity, texture: mottling * this.palette.texture(intensity) });
    return this.tissues.length - 1;
  }

  size(low: number, high: number): number {
    return this.zoom * this.draws.logUniform(low, high);
  }

  place(spread = 44): Vec3 {
    return perAxis((axis) => MIDDLE[axis] + this.zoom * this.draws.uniform(-spread, spread));
  }

  near(centre: Vec3, reach: number): Vec3 {
    return add(centre, scale(this.draws.direction(), reach));
  }

  paint(parts: readonly Part[], painting: Painting): void {
    paint(this.labels, parts, painting, this.draws);
  }

  fill(labelAt: (at: number, x: number, y: number, z: number) => number): void {
    const { labels } = this;
    for (let z = 0, at = 0; z < SCENE_SIDE; z++) {
      for (let y = 0; y < SCENE_SIDE; y++) {
        for (let x = 0; x < SCENE_SIDE; x++, at++) labels[at] = labelAt(at, x, y, z);
      }
    }
  }

  /** Most things are parted from their neighbours by a thin gap, which closes in places. */
  gap(likelihood: number, beyond = 0): Layer[] {
    if (!this.draws.chance(likelihood)) return [];
    const depth = this.draws.logUniform(0.3, 3);
    return [{ label: FILLER, depth: beyond + depth, variation: Math.min(depth, 1.5) * this.draws.uniform(0.4, 1.2) }];
  }

  bumps(radius: number, most: number): [number, number] {
    const scale = radius * this.draws.logUniform(0.12, 0.5);
    return [Math.min(this.draws.uniform(0, most) * Math.min(scale, 8), 2.5), scale];
  }

  offer(weight: number, ...labels: number[]): Structure {
    this.structures.push({ labels, weight });
    return { labels, weight };
  }
}

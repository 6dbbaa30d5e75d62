import type { OpenOptions } from '../../formats/scan';
import type { SegmentSettings } from '../../pipeline/settings';
import type { Vec3 } from '../../volume/vec3';
import type { Quantity, Recipe } from './evolution';

export const PROJECT_ENDING = 'voxform';
export const isProjectPath = (path: string): boolean => path.toLowerCase().endsWith(`.${PROJECT_ENDING}`);

export interface ScanReference {
  /** Absolute. The file also holds it relative to the project, so that the two can move together. */
  readonly path: string;
  readonly options: OpenOptions;
  /** Tells this scan from another at the same path. */
  readonly fingerprint: string;
}

export interface Run extends Recipe {
  /** The step that is shown, measured and exported. */
  readonly step: number;
  /** Set while the run is the one that was read from a project with its surface, which the host keeps. */
  readonly storedStep?: number;
}

export interface SurfaceEntry {
  readonly id: string;
  readonly name: string;
  /** As #rrggbb. */
  readonly colour: string;
  readonly visible: boolean;
  /** The seeds and hints as they stand in the panel, which the run may not have taken up yet. */
  readonly settings: SegmentSettings;
  readonly run?: Run;
}

export interface Measurement {
  readonly id: string;
  /** Two points are a ruler; three are the angle at the second. */
  readonly pointsMm: readonly Vec3[];
}

/** What is absent is chosen from the scan. */
export interface EdgeSettings {
  readonly sigmaMm?: number;
  readonly low?: number;
  readonly high?: number;
}

/** The part of a project that undo and redo cover. */
export interface Content {
  readonly edges: EdgeSettings;
  readonly surfaces: readonly SurfaceEntry[];
  readonly measurements: readonly Measurement[];
  /** Each tool's own JSON, by the tool's name. */
  readonly tools: Readonly<Record<string, unknown>>;
}

export const PLANES = ['axial', 'coronal', 'sagittal'] as const;
export const LAYERS = ['scan', 'smoothed', 'gradient', 'thinned', 'classified', 'edges', 'speed'] as const;
export type Plane = (typeof PLANES)[number];
export type Layer = (typeof LAYERS)[number];

export interface Camera {
  readonly targetMm: Vec3;
  /** Unit vectors at right angles. */
  readonly forward: Vec3;
  readonly up: Vec3;
  readonly distanceMm: number;
}

export interface SliceZoom {
  /** 1 fits the whole slice. */
  readonly zoom: number;
  /** From the slice's middle to the view's, rightward and downward. */
  readonly panMm: readonly [number, number];
}

export const SWITCHES = [
  'crosshair',
  'smooth',
  'planes',
  'edgePoints',
  'volume',
  'seeThrough',
  'borders',
  'net',
  'samples',
  'forces',
] as const;
export type Switch = (typeof SWITCHES)[number];

export interface View {
  readonly cursorMm: Vec3;
  readonly window: { readonly level: number; readonly width: number };
  readonly layer: Layer;
  readonly zooms: Readonly<Record<Plane, SliceZoom>>;
  readonly camera: Camera;
  readonly shown: readonly Switch[];
  /** The 3D view leaves out what lies on the camera's side of this slice. */
  readonly clip?: Plane;
  /** The value from which the volume rendering is opaque, unless it is the automatic one. */
  readonly threshold?: number;
  readonly colouring?: Quantity;
  readonly enlarged?: Plane | 'scene';
  readonly activeSurface?: string;
}

export interface Project extends Content {
  readonly scan: ScanReference;
  /** Absent in a project that a script wrote. */
  readonly view?: View;
}

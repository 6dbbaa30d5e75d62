import type { OpenOptions } from '../../formats/scan';
import type { InspectionRequest, NominalSource } from '../../pipeline/inspection/request';
import type { SegmentSettings } from '../../pipeline/settings';
import type { Vec3 } from '../../volume/vec3';
import type { Quantity, Recipe } from './evolution';
import type { Slab } from './slices';

export const PROJECT_ENDING = 'voxform';
export const isProjectPath = (path: string): boolean => path.toLowerCase().endsWith(`.${PROJECT_ENDING}`);

export interface ScanReference {
  /** Absolute. The file also holds it relative to the project, so that the two can move together. */
  readonly path: string;
  readonly options: OpenOptions;
  /** Tells this scan from another at the same path. */
  readonly fingerprint: string;
}

/** The id of a project's `scan`. Its other scans have ids of their own. */
export const FIRST_SCAN = 'first';
export const scanIdOf = ({ scan = FIRST_SCAN }: { readonly scan?: string }): string => scan;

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
  /** Its id in the label map that it came from, in decimal digits. */
  readonly label?: string;
  readonly visible: boolean;
  /** The id of the scan in which it is found, unless that is the first. */
  readonly scan?: string;
  /** The seeds and hints as they stand in the panel, which the run may not have taken up yet. */
  readonly settings: SegmentSettings;
  readonly run?: Run;
  readonly inspection?: InspectionRequest<NominalSource>;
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

/** Unit vectors at right angles: to the right of a view, and down it. */
export interface ScreenAxes {
  readonly right: Vec3;
  readonly down: Vec3;
}

export interface GreyWindow {
  readonly level: number;
  readonly width: number;
}

export const COLOUR_MAP_IDS = ['hot', 'rainbow', 'green', 'magenta', 'grey'] as const;
export type ColourMap = (typeof COLOUR_MAP_IDS)[number];

/** A second scan, laid over the one that is shown. */
export interface Overlay {
  readonly scan: string;
  readonly window: GreyWindow;
  readonly colourMap: ColourMap;
  readonly opacity: number;
}

export interface TransferPoint {
  readonly value: number;
  /** That of a layer one rendered voxel thick, from 0 to 1. */
  readonly opacity: number;
  /** As #rrggbb. */
  readonly colour: string;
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
  /** The id of the scan that the views show, unless that is the first. */
  readonly shownScan?: string;
  readonly window: GreyWindow;
  readonly overlay?: Overlay;
  /** The views that have been turned away from the scan's own slices. */
  readonly turned?: Partial<Readonly<Record<Plane, ScreenAxes>>>;
  readonly slab?: Slab;
  /** Whether directions are a patient's or X, Y and Z, unless the scan decides it. */
  readonly anatomical?: boolean;
  readonly layer: Layer;
  readonly zooms: Readonly<Record<Plane, SliceZoom>>;
  readonly camera: Camera;
  readonly shown: readonly Switch[];
  /** The 3D view leaves out what lies on the camera's side of this slice. */
  readonly clip?: Plane;
  /** The volume rendering's transfer function, unless it is the scan's first preset. */
  readonly transfer?: readonly TransferPoint[];
  /** Without `transfer`, the value from which the volume rendering is opaque. */
  readonly threshold?: number;
  readonly colouring?: Quantity;
  readonly enlarged?: Plane | 'scene';
  readonly activeSurface?: string;
}

export interface Project extends Content {
  readonly scan: ScanReference;
  readonly otherScans?: readonly (ScanReference & { readonly id: string })[];
  /** In a draft of unsaved work, the project file that the work belongs to. */
  readonly draftOf?: string;
  /** Absent in a project that a script wrote. */
  readonly view?: View;
}

export const scansOf = ({ scan, otherScans = [] }: Project): ScanReference[] => [scan, ...otherScans];

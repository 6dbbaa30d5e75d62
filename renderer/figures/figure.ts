import type { Pen } from './pen';

interface Geometry {
  /** Vertex v has its x, y, z at 3v, 3v + 1, 3v + 2, in LPS millimetres. */
  readonly positionsMm: Float32Array;
  /** As #rrggbb. */
  readonly colour: string;
  /** Red, green and blue from 0 to 255 for each vertex, in place of `colour`. */
  readonly vertexColours?: Uint8Array;
  /** Unless false, the slices show where they cut it. */
  readonly onSlices?: boolean;
}

export interface MeshFigure extends Geometry {
  readonly kind: 'mesh';
  readonly triangles: Uint32Array;
  /** Computed from the triangles where absent. */
  readonly normals?: Float32Array;
  readonly opacity?: number;
  /** The surface that a click on it in the 3D view selects. */
  readonly surfaceId?: string;
  /** Slices show a filled outline, unless this asks for the line alone, or for a line in the vertices' colours. */
  readonly sliceStyle?: 'line' | 'coloured';
  /** Unless false, the 3D view shows it. */
  readonly inScene?: boolean;
  /** Reflects stripes, which break where the normals do. */
  readonly zebra?: boolean;
}

/** Vertices 2s and 2s + 1 are the ends of segment s. */
export interface LinesFigure extends Geometry {
  readonly kind: 'lines';
}

export interface PointsFigure extends Geometry {
  readonly kind: 'points';
  readonly sizePx: number;
}

/** A few lines, labels and handles, drawn over everything in every view, and again when what `draw` read changes. */
export interface Sketch {
  readonly kind: 'sketch';
  draw(pen: Pen): void;
}

/** Something that the views show. Geometry goes to the graphics card once for each object, so never alter one. */
export type Figure = MeshFigure | LinesFigure | PointsFigure | Sketch;

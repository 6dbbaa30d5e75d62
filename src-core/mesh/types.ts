/** A closed, oriented mesh of quads. */
export interface QuadMesh {
  /** Vertex v has its x, y, z at 3v, 3v + 1, 3v + 2. */
  readonly positionsMm: Float64Array;
  /** Quad q has its vertices at 4q .. 4q + 3, counter-clockwise seen from outside. */
  readonly corners: Uint32Array;
}

export interface TriangleMesh {
  /** Vertex v has its x, y, z at 3v, 3v + 1, 3v + 2. */
  readonly positionsMm: Float64Array;
  /** Triangle t has its vertices at 3t .. 3t + 2, counter-clockwise seen from outside. */
  readonly triangles: Uint32Array;
}

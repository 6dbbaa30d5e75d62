import { colourBytes, spaceTag, triangleTotal, type MeshPart, type Space } from './parts';
import { nameToAsciiWord } from './text';

const VERTEX_BYTES = 15;
const FACE_BYTES = 13;

/** A part that shows a map has three bytes for each vertex, in place of its one colour. */
type PlyPart = MeshPart & { readonly vertexColours?: Uint8Array };

/** Binary PLY. It has no objects, so the parts differ only in their vertices' colours. */
export function* encodePly(
  parts: readonly PlyPart[],
  space: Space,
  comments: readonly string[] = [],
): Generator<string | Uint8Array> {
  const vertexCounts = parts.map(({ mesh }) => mesh.positionsMm.length / 3);
  yield [
    'ply',
    'format binary_little_endian 1.0',
    `comment Voxform surface in millimetres. ${spaceTag(space)}`,
    ...comments.map((comment) => `comment ${comment}`),
    // Some readers look for the end of the header anywhere in its text.
    ...parts.map(({ name }) => `comment region ${nameToAsciiWord(name).replaceAll('end_header', 'end-header')}`),
    `element vertex ${vertexCounts.reduce((sum, count) => sum + count, 0)}`,
    ...['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'].map((field) => `property ${field}`),
    `element face ${triangleTotal(parts)}`,
    'property list uchar int vertex_indices',
    'end_header\n',
  ].join('\n');
  for (const [part, { colour, mesh, vertexColours }] of parts.entries()) {
    const rgb = colourBytes(colour);
    const view = new DataView(new ArrayBuffer(VERTEX_BYTES * vertexCounts[part]));
    for (let vertex = 0; vertex < vertexCounts[part]; vertex++) {
      for (let axis = 0; axis < 3; axis++) {
        view.setFloat32(VERTEX_BYTES * vertex + 4 * axis, mesh.positionsMm[3 * vertex + axis], true);
        view.setUint8(VERTEX_BYTES * vertex + 12 + axis, vertexColours?.[3 * vertex + axis] ?? rgb[axis]);
      }
    }
    yield new Uint8Array(view.buffer);
  }
  let first = 0;
  for (const [part, { mesh }] of parts.entries()) {
    const view = new DataView(new ArrayBuffer((FACE_BYTES * mesh.triangles.length) / 3));
    for (let face = 0; face < mesh.triangles.length / 3; face++) {
      view.setUint8(FACE_BYTES * face, 3);
      for (let corner = 0; corner < 3; corner++) {
        view.setInt32(FACE_BYTES * face + 1 + 4 * corner, first + mesh.triangles[3 * face + corner], true);
      }
    }
    yield new Uint8Array(view.buffer);
    first += vertexCounts[part];
  }
}

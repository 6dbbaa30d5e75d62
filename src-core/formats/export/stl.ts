import type { TriangleMesh } from '../../mesh/types';
import { cross, normalize, pointAt, subtract, type Vec3 } from '../../volume/vec3';
import type { Content } from '../write-whole';
import { spaceTag, triangleTotal, type MeshPart, type Space } from './parts';
import { linesToPieces, nameToAsciiWord, pointText } from './text';

const HEADER_BYTES = 80;
const FACET_BYTES = 50;
const FACETS_PER_PIECE = 1 << 13;

/** The unit normal, then the three corners. */
function facetOf({ positionsMm, triangles }: TriangleMesh, triangle: number): Vec3[] {
  const a = pointAt(positionsMm, triangles[3 * triangle]);
  const b = pointAt(positionsMm, triangles[3 * triangle + 1]);
  const c = pointAt(positionsMm, triangles[3 * triangle + 2]);
  return [normalize(cross(subtract(b, a), subtract(c, a))), a, b, c];
}

/** The same as `facetOf` gives, without its small arrays. */
function binaryFacets(
  { positionsMm: p, triangles }: TriangleMesh,
  first: number,
  count: number,
  piece: DataView,
): Uint8Array {
  const put = (at: number, x: number, y: number, z: number) => {
    piece.setFloat32(at, x, true);
    piece.setFloat32(at + 4, y, true);
    piece.setFloat32(at + 8, z, true);
  };
  for (let corner = 3 * first, at = 0; at < FACET_BYTES * count; corner += 3, at += FACET_BYTES) {
    const a = 3 * triangles[corner], b = 3 * triangles[corner + 1], c = 3 * triangles[corner + 2]; // prettier-ignore
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2]; // prettier-ignore
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2]; // prettier-ignore
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx; // prettier-ignore
    const unit = 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
    put(at, x * unit, y * unit, z * unit);
    put(at + 12, p[a], p[a + 1], p[a + 2]);
    put(at + 24, p[b], p[b + 1], p[b + 2]);
    put(at + 36, p[c], p[c + 1], p[c + 2]);
  }
  return new Uint8Array(piece.buffer, 0, FACET_BYTES * count);
}

/** Each piece is overwritten by the next. */
export function* encodeBinaryStl(parts: readonly MeshPart[], space: Space): Generator<Uint8Array> {
  const header = Buffer.alloc(HEADER_BYTES + 4);
  header.write(`Voxform surface in millimetres. ${spaceTag(space)}`.padEnd(HEADER_BYTES));
  header.writeUInt32LE(triangleTotal(parts), HEADER_BYTES);
  yield header;
  const piece = new DataView(new ArrayBuffer(FACET_BYTES * FACETS_PER_PIECE));
  for (const { mesh } of parts) {
    const total = mesh.triangles.length / 3;
    for (let first = 0; first < total; first += FACETS_PER_PIECE) {
      yield binaryFacets(mesh, first, Math.min(FACETS_PER_PIECE, total - first), piece);
    }
  }
}

function* asciiLines(parts: readonly MeshPart[], space: Space): Generator<string> {
  for (const { name, mesh } of parts) {
    yield `solid ${nameToAsciiWord(name)} ${spaceTag(space)}`;
    for (let triangle = 0; triangle < mesh.triangles.length / 3; triangle++) {
      const [normal, a, b, c] = facetOf(mesh, triangle).map((vector) => pointText(vector, 0));
      yield `facet normal ${normal}\n outer loop\n  vertex ${a}\n  vertex ${b}\n  vertex ${c}\n endloop\nendfacet`;
    }
    yield `endsolid ${nameToAsciiWord(name)}`;
  }
}

export const encodeAsciiStl = (parts: readonly MeshPart[], space: Space): Content =>
  linesToPieces(asciiLines(parts, space));

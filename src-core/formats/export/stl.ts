import type { TriangleMesh } from '../../mesh/types';
import { cross, normalize, pointAt, subtract, type Vec3 } from '../../volume/vec3';
import type { Content } from '../write-whole';
import { spaceTag, triangleTotal, type MeshPart, type Space } from './parts';
import { linesToPieces, nameToAsciiWord, pointText } from './text';

const HEADER_BYTES = 80;
const FACET_BYTES = 50;
const FACETS_PER_PIECE = 1 << 15;

/** The unit normal, then the three corners. */
function facetOf({ positionsMm, triangles }: TriangleMesh, triangle: number): Vec3[] {
  const a = pointAt(positionsMm, triangles[3 * triangle]);
  const b = pointAt(positionsMm, triangles[3 * triangle + 1]);
  const c = pointAt(positionsMm, triangles[3 * triangle + 2]);
  return [normalize(cross(subtract(b, a), subtract(c, a))), a, b, c];
}

export function* encodeBinaryStl(parts: readonly MeshPart[], space: Space): Generator<Uint8Array> {
  const header = Buffer.alloc(HEADER_BYTES + 4);
  header.write(`Voxform surface in millimetres. ${spaceTag(space)}`.padEnd(HEADER_BYTES));
  header.writeUInt32LE(triangleTotal(parts), HEADER_BYTES);
  yield header;
  for (const { mesh } of parts) {
    const total = mesh.triangles.length / 3;
    for (let first = 0; first < total; first += FACETS_PER_PIECE) {
      const count = Math.min(FACETS_PER_PIECE, total - first);
      const piece = new DataView(new ArrayBuffer(FACET_BYTES * count));
      for (let facet = 0; facet < count; facet++) {
        const vectors = facetOf(mesh, first + facet);
        for (let row = 0, at = FACET_BYTES * facet; row < 4; row++) {
          for (let axis = 0; axis < 3; axis++, at += 4) piece.setFloat32(at, vectors[row][axis], true);
        }
      }
      yield new Uint8Array(piece.buffer);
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

import type { TriangleMesh } from '../../mesh/types';
import { vertexNormals } from '../../mesh/vertex-normals';
import { affineFromAxes, transformPoints } from '../../volume/affine';
import { colourBytes, type MeshPart } from './parts';

/** glTF is in metres, with y up and the front towards +z: x is the patient's left, y superior and z anterior. */
const LPS_TO_GLTF = affineFromAxes([0.001, 0, 0], [0, 0, -0.001], [0, 0.001, 0], [0, 0, 0]);

const [FLOAT, UNSIGNED_INT, VERTEX_BUFFER, INDEX_BUFFER] = [5126, 5125, 34962, 34963];

export function lpsToGltf({ positionsMm, triangles }: TriangleMesh): TriangleMesh {
  return { positionsMm: transformPoints(LPS_TO_GLTF, positionsMm), triangles };
}

function srgbToLinear(byte: number): number {
  const value = byte / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

function boundsOf(positions: Float32Array) {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  positions.forEach((value, at) => {
    min[at % 3] = Math.min(min[at % 3], value);
    max[at % 3] = Math.max(max[at % 3], value);
  });
  return { min, max };
}

function chunkHeader(byteLength: number, type: string): Buffer {
  const header = Buffer.alloc(8);
  header.writeUInt32LE(byteLength);
  header.write(type, 4);
  return header;
}

/** Binary glTF 2.0 with a node, a mesh and a material a part. The parts are in LPS millimetres. */
export function encodeGlb(parts: readonly MeshPart[]): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const bufferViews: object[] = [];
  const accessors: object[] = [];
  let binaryLength = 0;

  function store(values: Float32Array | Uint32Array, bounds = {}): number {
    const { buffer, byteOffset, byteLength, length } = values;
    const [target, layout] =
      values instanceof Float32Array
        ? [VERTEX_BUFFER, { componentType: FLOAT, type: 'VEC3', count: length / 3 }]
        : [INDEX_BUFFER, { componentType: UNSIGNED_INT, type: 'SCALAR', count: length }];
    arrays.push(new Uint8Array(buffer, byteOffset, byteLength));
    const bufferView = bufferViews.push({ buffer: 0, byteOffset: binaryLength, byteLength, target }) - 1;
    binaryLength += byteLength;
    return accessors.push({ bufferView, ...layout, ...bounds }) - 1;
  }

  const meshes = parts.map(({ name, mesh }, material) => {
    const inMetres = lpsToGltf(mesh);
    const positions = Float32Array.from(inMetres.positionsMm);
    const attributes = {
      POSITION: store(positions, boundsOf(positions)),
      NORMAL: store(Float32Array.from(vertexNormals(inMetres))),
    };
    return { name, primitives: [{ attributes, indices: store(mesh.triangles), material }] };
  });
  const materials = parts.map(({ name, colour }) => ({
    name,
    pbrMetallicRoughness: {
      baseColorFactor: [...colourBytes(colour).map(srgbToLinear), 1],
      metallicFactor: 0,
      roughnessFactor: 0.6,
    },
  }));
  const text = JSON.stringify({
    asset: { version: '2.0', generator: 'Voxform' },
    scene: 0,
    scenes: [{ nodes: [...parts.keys()] }],
    nodes: parts.map(({ name }, mesh) => ({ name, mesh })),
    meshes,
    materials,
    accessors,
    bufferViews,
    buffers: [{ byteLength: binaryLength }],
  });
  const json = Buffer.alloc(4 * Math.ceil(Buffer.byteLength(text) / 4), ' ');
  json.write(text);
  const chunks = [chunkHeader(json.length, 'JSON'), json, chunkHeader(binaryLength, 'BIN'), ...arrays];
  const header = Buffer.alloc(12);
  header.write('glTF');
  header.writeUInt32LE(2, 4);
  header.writeUInt32LE(
    chunks.reduce((sum, chunk) => sum + chunk.length, header.length),
    8,
  );
  return [header, ...chunks];
}

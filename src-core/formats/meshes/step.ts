import { InputError } from '../../errors';
import type { TriangleMesh } from '../../mesh/types';
import { counted, cutShort, damaged } from '../faults';

/** Without a chord, the triangles keep within this share of the part's size: 0.01 mm on 100 mm. */
const CHORD_SHARE = 1e-4;

/** Open CASCADE turns the solids into triangles, in millimetres whatever the file's unit. */
export async function parseStep(bytes: Buffer, name: string, chordMm?: number): Promise<TriangleMesh> {
  if (!bytes.includes('END-ISO-10303-21')) throw cutShort(name);
  const [glue, binary] = await Promise.all([
    import('occt-import-js'),
    import('occt-import-js/dist/occt-import-js.wasm?url&inline'),
  ]);
  const wasmBinary = Buffer.from(binary.default.slice(binary.default.indexOf(',') + 1), 'base64');
  const openCascade = await glue.default({ wasmBinary, print() {}, printErr() {} });
  const read = () => {
    try {
      return openCascade.ReadStepFile(bytes, {
        linearDeflectionType: chordMm ? 'absolute_value' : 'bounding_box_ratio',
        linearDeflection: chordMm ?? CHORD_SHARE,
      }).meshes;
    } catch {
      // The library throws bare numbers, which tell nothing more than the message below.
    }
  };
  const solids = read();
  if (!solids) throw damaged(name, 'its STEP data do not parse');
  const lost = solids.flatMap((solid) => solid.brep_faces).filter(({ first, last }) => last < first).length;
  if (lost > 0) {
    throw new InputError('bad-step', `${name} has ${counted(lost, 'face')} that cannot be meshed. Export it as STL.`);
  }
  let first = 0;
  const triangles = solids.flatMap(({ attributes, index }) => {
    const numbered = index.array.map((vertex) => first + vertex);
    first += attributes.position.array.length / 3;
    return numbered;
  });
  return {
    positionsMm: Float64Array.from(solids.flatMap(({ attributes }) => attributes.position.array)),
    triangles: Uint32Array.from(triangles),
  };
}

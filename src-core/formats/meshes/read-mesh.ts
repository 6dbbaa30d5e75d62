import { InputError } from '../../errors';
import { orientOutward } from '../../mesh/orient';
import type { TriangleMesh } from '../../mesh/types';
import { weld } from '../../mesh/weld';
import { lpsToSpace } from '../export/parts';
import { counted, damaged } from '../faults';
import { openFile } from '../files/disk';
import { nameOf, readExactly } from '../files/input-file';
import { isPly, parsePly } from '../points/ply-points';
import { decodeText } from '../tables/decode-text';
import { parseObj } from './obj';
import { Polygons } from './polygons';
import { parseStep } from './step';
import { fitsBinaryStl, parseAsciiStl, parseBinaryStl } from './stl';

export interface MeshFile {
  /** Welded, wound outward, and in LPS unless the file says `SPACE=RAS`, when it is converted. */
  readonly mesh: TriangleMesh;
  /** Whether every side has a second triangle. */
  readonly closed: boolean;
  readonly warnings: readonly string[];
}

/** A string holds at most 512 MiB. */
const LARGEST_MIB = 500;
const HEAD_BYTES = 1024;

async function parse(bytes: Buffer, path: string, chordMm?: number): Promise<TriangleMesh> {
  if (isPly(bytes) && !fitsBinaryStl(bytes)) {
    const polygons = new Polygons();
    return polygons.toMesh(parsePly(bytes, path, polygons.add), path);
  }
  // Without its zeros, UTF-16 reads like any other text.
  const head = bytes.toString('latin1', 0, HEAD_BYTES).replaceAll('\0', '');
  const inLps = ({ positionsMm, triangles }: TriangleMesh) => ({
    positionsMm: lpsToSpace(positionsMm, head.includes('SPACE=RAS') ? 'ras' : 'lps'),
    triangles,
  });
  if (fitsBinaryStl(bytes)) return inLps(parseBinaryStl(bytes, path));
  if (head.includes('ISO-10303-21;')) return inLps(await parseStep(bytes, path, chordMm));
  if (/solid[^]*\s(facet\s+normal|endsolid)/i.test(head))
    return inLps(parseAsciiStl(decodeText(bytes, path).text, path));
  if (/\.stl$/i.test(path)) return inLps(parseBinaryStl(bytes, path));
  if (/\.obj$/i.test(path) || /^v[ \t]+[-+.\d]/m.test(head)) return inLps(parseObj(decodeText(bytes, path).text, path));
  throw new InputError('unknown-mesh', `${path} is not a mesh that Voxform knows. Give an STL, OBJ, PLY or STEP file.`);
}

/** Reads an STL, OBJ, PLY or STEP file, by its content. `chordMm` is how far the triangles of a STEP solid may stray. */
export async function readMesh(path: string, chordMm?: number): Promise<MeshFile> {
  const file = openFile(path);
  if (!file) throw new InputError('unreadable', `${path} is a folder. Give an STL, OBJ, PLY or STEP file.`);
  if (file.size > LARGEST_MIB * 2 ** 20) {
    throw new InputError(
      'mesh-too-large',
      `${path} is larger than ${LARGEST_MIB} MiB. Export it with fewer triangles.`,
    );
  }
  const welded = weld(await parse(readExactly(file, 0, file.size), path, chordMm));
  if (welded.triangles.length === 0) {
    throw new InputError('empty-mesh', `${path} holds no faces. Export it as a surface mesh or a solid.`);
  }
  if (!welded.positionsMm.every((value) => Number.isFinite(Math.fround(value)))) {
    throw damaged(path, 'a vertex has a coordinate that is not a finite number');
  }
  const { mesh, turned, closed } = orientOutward(welded);
  const warnings =
    turned > 0 ? [`${nameOf(path)}: ${counted(turned, 'triangle')} faced inward, and now face outward.`] : [];
  return { mesh, closed, warnings };
}

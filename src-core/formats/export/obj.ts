import type { Content } from '../write-whole';
import { colourBytes, spaceTag, type MeshPart, type Space } from './parts';
import { linesToPieces, nameToWord, pointText } from './text';

function* objLines(parts: readonly MeshPart[], space: Space): Generator<string> {
  yield `# Voxform surface in millimetres. ${spaceTag(space)}`;
  let first = 1;
  for (const { name, colour, mesh } of parts) {
    const { positionsMm, triangles } = mesh;
    const rgb = colourBytes(colour)
      .map((byte) => Number((byte / 255).toFixed(3)))
      .join(' ');
    yield `o ${nameToWord(name)}`;
    for (let vertex = 0; vertex < positionsMm.length / 3; vertex++) yield `v ${pointText(positionsMm, vertex)} ${rgb}`;
    for (let at = 0; at < triangles.length; at += 3) {
      yield `f ${first + triangles[at]} ${first + triangles[at + 1]} ${first + triangles[at + 2]}`;
    }
    first += positionsMm.length / 3;
  }
}

/** An object a part. Colours follow each vertex's coordinates, which keeps the export to a single file. */
export const encodeObj = (parts: readonly MeshPart[], space: Space): Content => linesToPieces(objLines(parts, space));

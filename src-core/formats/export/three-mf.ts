import { strToU8, Zip, ZipDeflate } from 'fflate';
import { spaceTag, type MeshPart, type Space } from './parts';
import { float32Text, linesToPieces } from './text';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';
const MODEL_PATH = '3D/3dmodel.model';
const CONTENT_TYPES = [
  DECLARATION,
  '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">',
  '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
  '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>',
  '</Types>',
];
const RELATIONSHIPS = [
  DECLARATION,
  '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">',
  `<Relationship Id="model" Target="/${MODEL_PATH}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>`,
  '</Relationships>',
];
const MATERIALS_ID = 1;
const objectId = (part: number) => MATERIALS_ID + 1 + part;

/** XML has no way to write control characters or half a surrogate pair. */
function attributeText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function* modelLines(parts: readonly MeshPart[], space: Space): Generator<string> {
  yield DECLARATION;
  yield '<model unit="millimeter" xml:lang="en" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">';
  yield '<metadata name="Application">Voxform</metadata>';
  yield `<metadata name="Description">${spaceTag(space)}</metadata>`;
  yield `<resources>\n<basematerials id="${MATERIALS_ID}">`;
  for (const { name, colour } of parts) {
    yield `<base name="${attributeText(name)}" displaycolor="${colour.toUpperCase()}"/>`;
  }
  yield '</basematerials>';
  for (const [part, { name, mesh }] of parts.entries()) {
    const { positionsMm, triangles } = mesh;
    yield `<object id="${objectId(part)}" type="model" name="${attributeText(name)}" pid="${MATERIALS_ID}" pindex="${part}">`;
    yield '<mesh>\n<vertices>';
    for (let at = 0; at < positionsMm.length; at += 3) {
      const [x, y, z] = [0, 1, 2].map((axis) => float32Text(positionsMm[at + axis]));
      yield `<vertex x="${x}" y="${y}" z="${z}"/>`;
    }
    yield '</vertices>\n<triangles>';
    for (let at = 0; at < triangles.length; at += 3) {
      yield `<triangle v1="${triangles[at]}" v2="${triangles[at + 1]}" v3="${triangles[at + 2]}"/>`;
    }
    yield '</triangles>\n</mesh>\n</object>';
  }
  yield '</resources>\n<build>';
  for (const part of parts.keys()) yield `<item objectid="${objectId(part)}"/>`;
  yield '</build>\n</model>';
}

/** A 3MF package with an object and a material a part. */
export function* encodeThreeMf(parts: readonly MeshPart[], space: Space): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    ready.push(piece);
  });
  const members = {
    '[Content_Types].xml': CONTENT_TYPES,
    '_rels/.rels': RELATIONSHIPS,
    [MODEL_PATH]: modelLines(parts, space),
  };
  for (const [path, lines] of Object.entries(members)) {
    const member = new ZipDeflate(path, { level: 3 });
    member.mtime = new Date(2000, 0, 1); // Any fixed date, so that the same surface gives the same bytes.
    zip.add(member);
    for (const piece of linesToPieces(lines)) {
      member.push(strToU8(piece));
      yield* ready.splice(0);
    }
    member.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

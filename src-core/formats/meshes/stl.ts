import type { TriangleMesh } from '../../mesh/types';
import { cutShort, damaged, grouped, quoted } from '../faults';

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

const soup = (positionsMm: Float64Array): TriangleMesh => ({
  positionsMm,
  triangles: new Uint32Array(positionsMm.length / 3).map((_, corner) => corner),
});

/** Many binary files begin with "solid" too, so only their length tells them from text. */
export const fitsBinaryStl = (bytes: Buffer): boolean =>
  bytes.length >= HEADER_BYTES && bytes.length === HEADER_BYTES + FACET_BYTES * bytes.readUInt32LE(80);

export function parseBinaryStl(bytes: Buffer, name: string): TriangleMesh {
  const room = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (room < 0) throw cutShort(name, 'it ends within its header');
  // Writers that stream leave the count at 0.
  const facets = bytes.readUInt32LE(80) || room;
  if (facets !== room) {
    const counts = `it holds ${grouped(room)} triangles and states ${grouped(facets)}`;
    throw facets > room ? cutShort(name, counts) : damaged(name, counts);
  }
  const positionsMm = new Float64Array(9 * facets);
  for (let facet = 0; facet < facets; facet++) {
    const corners = HEADER_BYTES + FACET_BYTES * facet + 12;
    for (let at = 0; at < 9; at++) positionsMm[9 * facet + at] = bytes.readFloatLE(corners + 4 * at);
  }
  return soup(positionsMm);
}

export function parseAsciiStl(text: string, name: string): TriangleMesh {
  if (!/endsolid[^\n]*\s*$/i.test(text.slice(-1000))) throw cutShort(name, 'it has no closing "endsolid"');
  const coordinates: number[] = [];
  const wellFormed =
    /\bloop\s+vertex\s+(\S+\s+\S+\s+\S+)\s+vertex\s+(\S+\s+\S+\s+\S+)\s+vertex\s+(\S+\s+\S+\s+\S+)\s+endloop/gi;
  for (const [, a, b, c] of text.matchAll(wellFormed)) {
    for (const word of `${a} ${b} ${c}`.split(/\s+/)) {
      // Some programs write the decimal comma of their locale.
      const value = Number(word.replace(',', '.'));
      if (Number.isNaN(value)) throw damaged(name, `${quoted(word)} is not a coordinate`);
      coordinates.push(value);
    }
  }
  if (9 * (text.match(/\sendfacet\b/gi)?.length ?? 0) !== coordinates.length) {
    throw damaged(name, 'a facet does not have three vertices of three numbers');
  }
  return soup(Float64Array.from(coordinates));
}

import type { TriangleMesh } from '../../mesh/types';
import { damaged, quoted, unsupported } from '../faults';
import { Polygons } from './polygons';

/** The faces of a Wavefront OBJ file, of all its objects. Indices count from 1, or back from the latest vertex. */
export function parseObj(text: string, name: string): TriangleMesh {
  const coordinates: number[] = [];
  const polygons = new Polygons();
  for (const [line, keyword, rest] of text.replaceAll('\\\n', ' ').matchAll(/^[^\S\n]*(v|f|surf)[^\S\n]+([^#\n]*)/gm)) {
    if (keyword === 'surf') throw unsupported(name, 'holds free-form surfaces', 'Export it as polygons, or as STEP');
    const words = rest.trim().split(/\s+/);
    const numbers = words.map((word) => Number(keyword === 'v' ? word.replace(',', '.') : word.split('/')[0]));
    if (numbers.length < 3 || numbers.some(Number.isNaN))
      throw damaged(name, `the line ${quoted(line)} is not understood`);
    if (keyword === 'v') coordinates.push(numbers[0], numbers[1], numbers[2]);
    else polygons.add(numbers.map((index) => (index < 0 ? coordinates.length / 3 + index : index - 1)));
  }
  return polygons.toMesh(Float64Array.from(coordinates), name);
}

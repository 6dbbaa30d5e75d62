import { patchCount } from '../../surface/types';
import { pointAt } from '../../volume/vec3';
import type { Content } from '../write-whole';
import type { Space, SurfacePart } from './parts';
import { linesToPieces } from './text';

const FOUR = [0, 1, 2, 3];

function* jsonLines(parts: readonly SurfacePart[], space: Space): Generator<string> {
  let total = 0;
  const regions = parts.map(({ name, colour, surface, modelDocument }) => {
    const firstPatch = total;
    total += patchCount(surface);
    return { name, colour, firstPatch, patchCount: patchCount(surface), model: modelDocument };
  });
  const heading = { format: 'voxform-patches', version: 1, space: space.toUpperCase(), unit: 'mm', regions };
  yield `${JSON.stringify(heading).slice(0, -1)},"patches":[`;
  let written = 0;
  for (const { surface } of parts) {
    for (let at = 0; at < surface.patches.length; at += 16) {
      const net = FOUR.map((i) => FOUR.map((j) => pointAt(surface.pointsMm, surface.patches[at + 4 * i + j])));
      yield `${JSON.stringify(net)}${++written < total ? ',' : ''}`;
    }
  }
  yield ']}';
}

/** A patch a line, in full precision: the control points that neighbours share are equal digit for digit. */
export const encodePatchJson = (parts: readonly SurfacePart[], space: Space): Content =>
  linesToPieces(jsonLines(parts, space));

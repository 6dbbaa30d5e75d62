import type { Body } from '../../surface/bodies';
import type { Content } from '../write-whole';
import type { Space, SurfacePart } from './parts';
import { StepFaces } from './step-faces';
import { StepFile, stepList, stepString } from './step-file';
import { linesToPieces } from './text';

export interface SolidPart extends SurfacePart {
  readonly bodies: readonly Body[];
}

function* stepLines(parts: readonly SolidPart[], space: Space): Generator<string> {
  const file = new StepFile(space);

  function* closedShell(faces: StepFaces, patches: readonly number[], reversed: boolean): Generator<string, string> {
    const names: string[] = [];
    for (const patch of patches) {
      names.push(faces.add(patch, reversed));
      yield* file.takeLines();
    }
    return file.add(`CLOSED_SHELL('',${stepList(names)})`);
  }

  for (const part of parts) {
    const faces = new StepFaces(file, part.surface);
    const solids: string[] = [];
    for (const { outer, cavities } of part.bodies) {
      const heading = `${stepString(part.name)},${yield* closedShell(faces, outer, false)}`;
      const voids: string[] = [];
      // The standard wants a void as a shell that faces out of the void, used with its orientation false.
      for (const cavity of cavities) {
        voids.push(file.add(`ORIENTED_CLOSED_SHELL('',*,${yield* closedShell(faces, cavity, true)},.F.)`));
      }
      solids.push(
        file.add(
          voids.length > 0 ? `BREP_WITH_VOIDS(${heading},${stepList(voids)})` : `MANIFOLD_SOLID_BREP(${heading})`,
        ),
      );
    }
    file.addPart(part, 'ADVANCED_BREP_SHAPE_REPRESENTATION', solids);
  }
  yield* file.finish();
}

/** STEP AP214 with a product a part, a solid a body and a B-spline face a patch. */
export const encodeStep = (parts: readonly SolidPart[], space: Space): Content =>
  linesToPieces(stepLines(parts, space));

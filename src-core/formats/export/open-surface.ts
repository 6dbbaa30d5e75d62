import { InputError } from '../../errors';
import type { BezierSurface, OpenSurface } from '../../surface/types';
import { checkWritable, type Content } from '../write-whole';
import { encodeGlb } from './glb';
import { encodeIges } from './iges';
import { encodeObj } from './obj';
import type { Part } from './parts';
import { encodePly } from './ply';
import { StepFaces } from './step-faces';
import { StepFile, stepString } from './step-file';
import { encodeBinaryStl } from './stl';
import { linesToPieces } from './text';

export const SHEET_ENDINGS = ['json', 'stl', 'obj', 'ply', 'glb'];
export const PATCH_ENDINGS = [...SHEET_ENDINGS, 'step', 'stp', 'iges', 'igs'];

const endingOf = (path: string) => path.slice(path.lastIndexOf('.') + 1).toLowerCase();

export function checkSheetOutput(path: string, endings: readonly string[]): void {
  if (!endings.includes(endingOf(path))) {
    const listed = endings.map((ending) => `.${ending}`).join(', ');
    throw new InputError(
      'unknown-export-format',
      `Cannot tell which format to write from the name ${path}. End it in one of ${listed}.`,
    );
  }
  checkWritable(path);
}

function encodeOpenShell(part: Part, patch: BezierSurface): Content {
  const file = new StepFile('lps');
  const shell = file.add(`OPEN_SHELL('',(${new StepFaces(file, patch).add(0)}))`);
  const model = file.add(`SHELL_BASED_SURFACE_MODEL(${stepString(part.name)},(${shell}))`);
  file.addPart(part, 'MANIFOLD_SURFACE_SHAPE_REPRESENTATION', [model]);
  return linesToPieces(file.finish());
}

/** The content for a path that `checkSheetOutput` has passed. */
export function encodeOpenSurface(path: string, sheet: OpenSurface): Content {
  const ending = endingOf(path);
  if (sheet.patch && /^ste?p$/.test(ending)) return encodeOpenShell(sheet, sheet.patch);
  if (sheet.patch && /^ige?s$/.test(ending)) return encodeIges([{ ...sheet, surface: sheet.patch }], 'lps');
  const encodeMesh = { stl: encodeBinaryStl, obj: encodeObj, ply: encodePly, glb: encodeGlb }[ending];
  return encodeMesh ? encodeMesh([sheet], 'lps') : `${JSON.stringify(sheet.document)}\n`;
}

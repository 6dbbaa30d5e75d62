import { InputError } from '../../errors';

/** The first match counts, so an ending comes before any shorter one that it ends in. */
const FORMAT_OF_ENDING = {
  '.stl': 'stl',
  '.obj': 'obj',
  '.ply': 'ply',
  '.3mf': '3mf',
  '.glb': 'glb',
  '.step': 'step',
  '.stp': 'step',
  '.iges': 'iges',
  '.igs': 'iges',
  '.nii': 'labels',
  '.nii.gz': 'labels',
  '.seg.nrrd': 'segmentation',
  '.nrrd': 'labels',
  '.csv': 'measurements-csv',
  '.measurements.json': 'measurements-json',
  '.json': 'patches',
} as const;

export type ExportEnding = keyof typeof FORMAT_OF_ENDING;
export type ExportFormat = (typeof FORMAT_OF_ENDING)[ExportEnding];

const ENDINGS = Object.keys(FORMAT_OF_ENDING) as ExportEnding[];

export function exportEndingOf(path: string): ExportEnding {
  const ending = ENDINGS.find((candidate) => path.toLowerCase().endsWith(candidate));
  if (ending) return ending;
  throw new InputError(
    'unknown-export-format',
    `Cannot tell which format to write from the name ${path}. End it in one of ${ENDINGS.join(', ')}.`,
  );
}

export const exportFormatOf = (path: string): ExportFormat => FORMAT_OF_ENDING[exportEndingOf(path)];

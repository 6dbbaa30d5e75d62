import type { ExportEnding } from '../../src-core/formats/export/endings';

export interface FormatChoice {
  readonly name: string;
  readonly ending: ExportEnding;
  readonly use: string;
  readonly ascii?: boolean;
  /** The format fixes its own axes. */
  readonly ownAxes?: boolean;
}

export const FORMAT_GROUPS: Record<string, readonly FormatChoice[]> = {
  Meshes: [
    { name: 'STL', ending: '.stl', use: 'For printers and 3D Slicer.' },
    { name: 'STL as text', ending: '.stl', ascii: true, use: 'For programs that cannot read binary STL.' },
    { name: '3MF', ending: '.3mf', use: 'For printers, with units, names and colours.' },
    { name: 'OBJ', ending: '.obj', use: 'For modelling programs, with names and colours.' },
    { name: 'PLY', ending: '.ply', use: 'For mesh processing, with colours.' },
    { name: 'GLB', ending: '.glb', ownAxes: true, use: 'For web viewers and Blender: in metres, with y up.' },
  ],
  CAD: [
    { name: 'STEP', ending: '.step', use: 'A solid with a smooth face for each patch.' },
    { name: 'IGES', ending: '.igs', use: 'A loose surface for each patch.' },
    { name: 'patches', ending: '.json', use: 'The control points of every patch, as JSON.' },
  ],
  'Label maps': [
    { name: 'NIfTI', ending: '.nii.gz', ownAxes: true, use: 'Labels that overlay the scan in ITK-SNAP and 3D Slicer.' },
    { name: 'NRRD', ending: '.nrrd', ownAxes: true, use: 'Labels that overlay the scan in ITK-SNAP and 3D Slicer.' },
    {
      name: 'Slicer segmentation',
      ending: '.seg.nrrd',
      ownAxes: true,
      use: 'Segments with their names and colours, which may overlap.',
    },
  ],
  Measurements: [
    { name: 'CSV', ending: '.csv', use: 'Volume, area, centroid and intensities, a row a surface.' },
    { name: 'JSON', ending: '.measurements.json', use: 'Volume, area, centroid and intensities of each surface.' },
  ],
};

/** What a file of this format consists of, and so which checks and figures matter. */
export function makeUpOf(format: FormatChoice): 'one mesh' | 'meshes' | 'patches' | 'voxels' | 'figures' {
  if (FORMAT_GROUPS.Meshes.includes(format)) return ['.stl', '.ply'].includes(format.ending) ? 'one mesh' : 'meshes';
  if (FORMAT_GROUPS.CAD.includes(format)) return 'patches';
  return FORMAT_GROUPS.Measurements.includes(format) ? 'figures' : 'voxels';
}

export const FORMATS = Object.values(FORMAT_GROUPS).flat();

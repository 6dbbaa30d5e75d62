import type { Command } from 'commander';
import { checkExportFlags } from '../export-flags';
import { addSurfacesFlags, type SurfacesFlags } from '../surfaces-flags';

export function register(program: Command): void {
  const command = program
    .command('surfaces')
    .description('make a smooth surface of each label, segment or structure')
    .argument(
      '<labels>',
      'a label map in any format of a scan, a folder of masks, a .seg.nrrd, a DICOM SEG or RTSTRUCT, or a closed mesh',
    );
  addSurfacesFlags(command).action(async (path: string, flags: SurfacesFlags) => {
    checkExportFlags(flags, path);
    await (await import('../label-surfaces')).labelSurfaces(path, flags);
  });
}

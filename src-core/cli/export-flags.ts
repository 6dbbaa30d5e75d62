import { InvalidArgumentError, type Command } from 'commander';
import { checkNotInput } from '../formats/check-not-input';
import { exportFormatOf } from '../formats/export/endings';
import { checkPlaceholders } from '../formats/export/part-paths';
import type { Space } from '../formats/export/parts';
import { checkWritable } from '../formats/write-whole';
import { parsePositive, repeated } from './values';

export interface ExportFlags {
  readonly output?: readonly string[];
  readonly space?: Space;
  readonly ascii?: boolean;
  readonly chord?: number;
  readonly tolerance?: number;
  readonly everyStep?: string;
}

function parseSpace(text: string): Space {
  const space = text.toLowerCase();
  if (space === 'lps' || space === 'ras') return space;
  throw new InvalidArgumentError('Give lps or ras.');
}

export function addExportFlags(command: Command): Command {
  return command
    .option(
      '-o, --output <file>',
      'write a mesh (.stl .obj .ply .3mf .glb), a solid (.step), surfaces (.iges), patches (.json), ' +
        'a label map (.nii .nii.gz .nrrd .seg.nrrd) or measurements (.csv .measurements.json); repeat for several ' +
        'files; {label} or {name} in the name gives a file for each surface',
      repeated(String),
    )
    .option('--tolerance <mm>', 'refit with as few patches as stay within this distance', parsePositive)
    .option('--chord <mm>', 'how far triangles may lie from the patches (default: 0.02 voxel)', parsePositive)
    .option('--space <lps|ras>', 'the axes of the coordinates written (default: lps)', parseSpace)
    .option('--ascii', 'write STL as text')
    .option('--every-step <file>', 'write every step of the evolution: growth.stl gives growth-0000.stl and so on');
}

/** Refuses outputs that cannot be written, before long work is spent on them. */
export function checkExportFlags({ output = [], everyStep }: ExportFlags, inputPath: string): void {
  for (const path of everyStep === undefined ? output : [...output, everyStep]) {
    exportFormatOf(path);
    checkPlaceholders(path);
    checkWritable(path);
  }
  for (const path of output) checkNotInput(path, inputPath);
}

import { Command, InvalidArgumentError } from 'commander';
import { addExportFlags, type ExportFlags } from './export-flags';
import { addInputFlags, type InputFlags } from './input-flags';

export interface SurfacesFlags extends InputFlags, ExportFlags {
  readonly label?: readonly string[];
  readonly table?: string;
  readonly scan?: string;
  readonly scanSeries?: string;
  readonly snap?: boolean;
  readonly json?: boolean;
}

/** Labels are never averaged or cut short, and have no evolution to write. */
const NOT_FOR_LABELS = ['--crop', '--downsample', '--every-step'];

/** Ids stay text, since a number would round those of 64 bits. */
function parseLabels(text: string, earlier: readonly string[] = []): string[] {
  const ids = text.split(',').map((id) => id.trim());
  if (!ids.every((id) => /^-?\d+$/.test(id))) throw new InvalidArgumentError('Give whole numbers, such as 5 or 2,3.');
  return [...earlier, ...ids.map((id) => String(BigInt(id)))];
}

export function addLabelFlags(command: Command): Command {
  return command
    .option('--label <n>', 'take only this label; repeat for more (default: all)', parseLabels)
    .option('--table <file>', 'names and colours, as ITK-SNAP, 3D Slicer or FreeSurfer write them')
    .option('--snap', "draw the surfaces onto the scan's edges");
}

export function addSurfacesFlags(command: Command): Command {
  addLabelFlags(command)
    .option('--scan <scan>', 'the scan that the labels were made for')
    .option('--scan-series <id>', "which of the scan's series")
    .option('--json', 'print the result as JSON');
  for (const option of addInputFlags(addExportFlags(new Command())).options) {
    if (NOT_FOR_LABELS.includes(option.long ?? '')) continue;
    command.addOption(option.helpGroupHeading ? option.helpGroup('Opening the labels:') : option);
  }
  return command;
}

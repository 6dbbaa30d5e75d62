import type { Command } from 'commander';
import { isProjectPath } from '../../host/protocol/project';
import { addExportFlags, checkExportFlags } from '../export-flags';
import { addHintFlags, requireSeed } from '../hint-flags';
import { addInputFlags, INPUT_HELP } from '../input-flags';
import { addModelFlags } from '../model-flags';
import { checkProjectFlags } from '../project-flags';
import type { SegmentFlags } from '../segment-flags';
import { parseCount } from '../values';

async function segmentProject(path: string, flags: SegmentFlags, command: Command): Promise<void> {
  checkProjectFlags(path, command);
  checkExportFlags(flags, path);
  await (await import('../segment-project')).segmentProject(path, flags);
}

async function segment(input: string, flags: SegmentFlags, command: Command): Promise<void> {
  if (isProjectPath(input)) return segmentProject(input, flags, command);
  requireSeed(flags);
  checkExportFlags(flags, input);
  const { segmentScan } = await import('../segment-scan');
  await segmentScan(input, flags);
}

export function register(program: Command): void {
  const command = program
    .command('segment')
    .description('inflate a surface from a seed to the boundary of its region')
    .argument('<input>', `${INPUT_HELP}; or a .voxform project`)
    .option('--max-steps <n>', "stop early and write that step's surface", parseCount)
    .option('--json', 'print the result as JSON');
  addInputFlags(addHintFlags(addExportFlags(addModelFlags(command)))).action(segment);
}

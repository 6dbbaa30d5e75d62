import { Command } from 'commander';
import { InputError } from '../../errors';
import { isProjectPath } from '../../host/protocol/project';
import { addExportFlags, checkExportFlags } from '../export-flags';
import { addHintFlags, requireSeed } from '../hint-flags';
import { addInputFlags, INPUT_HELP } from '../input-flags';
import { addModelFlags } from '../model-flags';
import type { SegmentFlags } from '../segment-flags';
import { parseCount } from '../values';

/** A project holds its own scan and settings, so only these flags apply to one. */
const PROJECT_FLAGS = ['--json', ...addExportFlags(new Command()).options.map(({ long }) => long)];

async function segmentProject(path: string, flags: SegmentFlags, command: Command): Promise<void> {
  const given = command.options.filter((option) => command.getOptionValueSource(option.attributeName()) === 'cli');
  const stray = given.find(({ long }) => !PROJECT_FLAGS.includes(long));
  if (stray) {
    throw new InputError(
      'project-flag',
      `${path} holds its own settings, so ${stray.long} cannot apply. Leave it out, or change the project in the window.`,
    );
  }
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

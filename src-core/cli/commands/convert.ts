import type { Command } from 'commander';
import { checkNotInput } from '../../formats/check-not-input';
import { addInputFlags, INPUT_HELP, openInput, type InputFlags } from '../input-flags';
import { printJson, printLine, showProgress } from '../terminal';

interface ConvertFlags extends InputFlags {
  readonly output: string;
  readonly json?: boolean;
}

async function convert(input: string, flags: ConvertFlags): Promise<void> {
  const { checkVolumeOutput, writeVolume } = await import('../../formats/write-volume');
  const { output } = flags;
  checkVolumeOutput(output);
  checkNotInput(output, input);
  const { volume, warnings } = await openInput(input, flags);
  // Every reader then places the copy where Voxform placed the original.
  writeVolume(output, { ...volume, niftiForms: undefined }, showProgress);
  if (flags.json) printJson({ output, size: volume.size, warnings });
  else printLine(`Wrote ${output}: ${volume.size.join(' x ')} voxels.`);
}

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('write a scan, as it is loaded, as NIfTI or NRRD')
    .argument('<input>', INPUT_HELP)
    .requiredOption('-o, --output <file>', 'the file to write: .nii, .nii.gz or .nrrd')
    .option('--json', 'print the result as JSON');
  addInputFlags(command).action(convert);
}

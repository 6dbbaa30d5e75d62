import type { Command } from 'commander';
import { checkNotInput } from '../../formats/check-not-input';
import { addInputFlags, INPUT_HELP, openInput, type InputFlags } from '../input-flags';
import { printJson, printLine, printWarnings, showProgress } from '../terminal';
import { parseNonNegative, parsePositiveCount } from '../values';

interface EdgesFlags extends InputFlags {
  readonly output: string;
  readonly sigma?: number;
  readonly low?: number;
  readonly high?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

const NO_EDGES = 'No edge was found. Lower --high, or raise --sigma if the scan is noisy.';

async function edges(input: string, flags: EdgesFlags): Promise<void> {
  const { detectEdges } = await import('../../edges/detect-edges');
  const { checkVolumeOutput, writeVolume } = await import('../../formats/write-volume');
  const { output, sigma: sigmaMm, low, high, threads } = flags;
  checkVolumeOutput(output);
  checkNotInput(output, input);
  // The decoders of compressed DICOM take their bound from there.
  if (threads) process.env.UV_THREADPOOL_SIZE = String(threads);
  const scan = await openInput(input, flags, { onDemand: true });
  const { volume, settings, edgeVoxels } = await detectEdges(scan.volume, {
    sigmaMm,
    low,
    high,
    threads,
    progress: showProgress,
  });
  const warnings = edgeVoxels === 0 ? [NO_EDGES] : [];
  printWarnings(warnings);
  writeVolume(output, volume, showProgress);
  if (flags.json) return printJson({ output, ...settings, edgeVoxels, warnings: [...scan.warnings, ...warnings] });
  printLine(
    `Wrote ${output}: ${edgeVoxels} edge voxels at --sigma ${settings.sigmaMm} --low ${settings.low} --high ${settings.high}.`,
  );
}

export function register(program: Command): void {
  const command = program
    .command('edges')
    .description("write a scan's Canny edge map: 1 on edges, 0 elsewhere")
    .argument('<input>', INPUT_HELP)
    .requiredOption('-o, --output <file>', 'the file to write: .nii, .nii.gz or .nrrd')
    .option('--sigma <mm>', 'blur before seeking edges (default: about one voxel)', parseNonNegative)
    .option('--low <n>', 'least gradient of a weak edge, in intensity a mm (default: half of --high)', parseNonNegative)
    .option('--high <n>', 'least gradient of a strong edge (default: from noise and contrast)', parseNonNegative)
    .option('--threads <n>', 'the most threads to use (default: one a core)', parsePositiveCount)
    .option('--json', 'print the result as JSON');
  addInputFlags(command).action(edges);
}

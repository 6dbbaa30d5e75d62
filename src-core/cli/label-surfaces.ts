import { InputError } from '../errors';
import { exportFormatOf } from '../formats/export/endings';
import { surfacesOfLabels } from '../pipeline/surfaces';
import { openInput, toOpenOptions } from './input-flags';
import { printSurfaces } from './print-surfaces';
import type { SurfacesFlags } from './surfaces-flags';
import { printWarnings, showProgress } from './terminal';
import { toShaping, writeOutputs } from './write-outputs';

export async function labelSurfaces(path: string, flags: SurfacesFlags): Promise<void> {
  if (flags.scan === undefined) {
    const measured = flags.output?.find((output) => exportFormatOf(output).startsWith('measurements'));
    const needy = flags.snap ? '--snap' : flags.scanSeries ? '--scan-series' : measured;
    if (needy)
      throw new InputError('needs-scan', `${needy} needs the scan that the labels were made for. Give it with --scan.`);
  }
  const scan = flags.scan === undefined ? undefined : await openInput(flags.scan, { series: flags.scanSeries });
  const { label: labels, table, snap } = flags;
  const options = { ...toOpenOptions(flags), ...toShaping(flags), labels, table, snap, scan, progress: showProgress };
  const { surfaces, volume, warnings } = await surfacesOfLabels(path, options);
  printWarnings(warnings);
  const written = writeOutputs(
    flags,
    surfaces.map(({ region }) => region),
    volume,
    { inputs: [path, flags.scan ?? path] },
  );
  printSurfaces(
    surfaces.map(({ report }) => report),
    [...(scan?.warnings ?? []), ...warnings],
    written,
    flags.json,
  );
}

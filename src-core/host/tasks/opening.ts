import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors';
import { DEFAULT_PART } from '../../formats/export/region';
import { encodeBinaryStl } from '../../formats/export/stl';
import type { OpenOptions } from '../../formats/open-scan';
import { writeVolume } from '../../formats/write-volume';
import { writeWhole } from '../../formats/write-whole';
import { markedFingerprintOf } from '../project/fingerprint';
import { reopenScan } from '../project/reopen-scan';
import { SAMPLES } from '../samples/catalogue';
import { estimateHistogram } from '../viewer/histogram';
import type { TaskContext } from './context';

interface Source {
  readonly path: string;
  readonly options: OpenOptions;
  /** That of the scan which a project expects. */
  readonly fingerprint?: string;
}

/** The scan stays with the host; its summary goes to the window. */
export async function read(source: Source, context: TaskContext) {
  const { scan, options, changes } = await reopenScan(source, context.progress);
  const { volume, ...facts } = scan;
  const summary = {
    ...facts,
    path: source.path,
    options,
    changes,
    grid: { size: volume.size, affine: volume.affine },
    type: volume.type,
    histogram: estimateHistogram(volume),
    fingerprint: markedFingerprintOf(volume),
  };
  return { scan, summary };
}

/** A sample is an ordinary file, made on first use, so a project can refer to it like any other scan. */
export function writeSample({ id, folder }: { id: string; folder: string }) {
  const sample = SAMPLES.find((each) => each.id === id);
  if (!sample) throw new InputError('no-such-sample', `There is no sample named ${id}. Choose one in the window.`);
  const path = join(folder, `${sample.name}.nrrd`);
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeVolume(path, sample.create());
  }
  const nominalPath = sample.createNominal && join(folder, `${sample.name} nominal.stl`);
  if (nominalPath && !existsSync(nominalPath)) {
    writeWhole(nominalPath, encodeBinaryStl([{ ...DEFAULT_PART, mesh: sample.createNominal!() }], 'lps'));
  }
  return { path, nominalPath, seedMm: sample.seedMm, anatomical: sample.anatomical ?? false };
}

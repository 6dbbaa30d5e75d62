import type { BezierSurface } from '../../surface/types';
import type { OutputFile } from '../write-whole';
import { exportEndingOf } from './endings';
import { encodeRegions, type ExportOptions } from './export-regions';
import { filesOfParts } from './part-paths';
import type { Part } from './parts';
import { patchRegion } from './region';

/** An evolution has both. */
export interface StepHistory {
  readonly steps: { readonly length: number };
  surfaceAt(step: number): BezierSurface;
}

/** growth.stl becomes growth-0000.stl, growth-0001.stl and so on, which ParaView and Blender open as an animation. */
export function numberedPath(path: string, step: number): string {
  const stem = path.slice(0, -exportEndingOf(path).length);
  return `${stem}-${String(step).padStart(4, '0')}${path.slice(stem.length)}`;
}

/** A file for every step of an evolution, each made only when it is asked for. */
export function* seriesFiles(
  path: string,
  history: StepHistory,
  options: ExportOptions & { readonly chordMm: number; readonly part?: Part },
): Generator<OutputFile> {
  for (let step = 0; step < history.steps.length; step++) {
    options.progress?.('Writing the steps', step / history.steps.length);
    const region = patchRegion(history.surfaceAt(step), options.chordMm, options.part);
    const numbered = numberedPath(filesOfParts(path, [region])[0].path, step);
    yield { path: numbered, content: encodeRegions(numbered, [region], options) };
  }
}

import type { ExportEnding } from '../../formats/export/endings';
import { encodeRegions, exportRegions, piecesOf } from '../../formats/export/export-regions';
import type { Part, Space } from '../../formats/export/parts';
import { defaultChordMm, type Region } from '../../formats/export/region';
import { seriesFiles } from '../../formats/export/series';
import { crossOneAnother, refitWarnings } from '../../formats/export/warnings';
import { writeAllWhole } from '../../formats/write-whole';
import { withinTolerance, type Shaping } from '../../pipeline/shaping';
import { tessellateIroned } from '../../surface/checked-tessellation';
import { patchCount } from '../../surface/types';
import { inspectionMesh, vertexDeviations } from '../debugger/inspection-mesh';
import type { SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

interface Selection extends Shaping {
  readonly parts: readonly (Part & { readonly surface: SurfaceRef })[];
}

interface Encoding {
  readonly space?: Space;
  readonly ascii?: boolean;
}

/** The surfaces of the last selection, since a refit takes seconds and is looked at before it is written. */
const prepared = new Map<string, { region: Region; deviationsMm?: Float32Array }>();

const keyOf = (surface: SurfaceRef, { toleranceMm, chordMm }: Shaping) =>
  JSON.stringify([surface, toleranceMm, chordMm]);
const chordOf = ({ chordMm }: Shaping, { volume }: TaskContext) => chordMm ?? defaultChordMm(volume);

function shape(surface: SurfaceRef, shaping: Shaping, context: TaskContext) {
  const region = context.region(surface);
  const { chordMm, toleranceMm } = shaping;
  if (chordMm && toleranceMm === undefined)
    return { region: { ...region, ...tessellateIroned(region.surface, chordMm) } };
  // Keeping `deviationAt` would keep all the memory of its refit.
  const { region: shaped, deviationAt } = withinTolerance(region, context.volume, shaping, context.progress);
  return { region: shaped, deviationsMm: deviationAt && vertexDeviations(shaped.surface, deviationAt) };
}

function prepare(surface: SurfaceRef, shaping: Shaping, context: TaskContext) {
  const key = keyOf(surface, shaping);
  if (!prepared.has(key)) prepared.set(key, shape(surface, shaping, context));
  return prepared.get(key)!;
}

function regionsOf(selection: Selection, context: TaskContext): Region[] {
  const keys = selection.parts.map(({ surface }) => keyOf(surface, selection));
  for (const key of prepared.keys()) if (!keys.includes(key)) prepared.delete(key);
  return selection.parts.map(({ surface, ...part }) => ({
    ...prepare(surface, selection, context).region,
    ...part,
  }));
}

export function check(selection: Selection, context: TaskContext) {
  const regions = regionsOf(selection, context);
  const parts = regions.map(({ name, surface, mesh, refit, unfinishedAtStep }) => ({
    name,
    unfinishedAtStep,
    check: mesh.check,
    triangles: mesh.triangles.length / 3,
    patches: patchCount(surface),
    refit,
  }));
  return { parts, warnings: refitWarnings(regions), crossing: crossOneAnother(regions) };
}

/** The bytes of the file, counted by encoding it. */
export function size(params: Selection & Encoding & { ending: ExportEnding }, context: TaskContext): number {
  const content = encodeRegions(`surface${params.ending}`, regionsOf(params, context), {
    ...params,
    volume: context.volume,
  });
  let bytes = 0;
  for (const piece of piecesOf(content)) {
    context.progress('Measuring the file', 0.5);
    bytes += Buffer.byteLength(piece);
  }
  return bytes;
}

export function preview(params: Shaping & { surface: SurfaceRef }, context: TaskContext) {
  const { region, deviationsMm } = prepare(params.surface, params, context);
  return { mesh: inspectionMesh(region.surface), deviationsMm };
}

export function write(params: Selection & Encoding & { path: string }, context: TaskContext): void {
  const { volume, progress } = context;
  exportRegions([params.path], regionsOf(params, context), { ...params, volume, progress });
}

/** Every step of one surface up to the one shown, each in a numbered file beside `path`. */
export function writeSteps(
  params: Shaping & Encoding & { path: string; part: Part; surface: SurfaceRef },
  context: TaskContext,
): void {
  const { path, surface } = params;
  const { volume, progress } = context;
  const history = {
    steps: { length: surface.step + 1 },
    surfaceAt: (step: number) => context.surface({ ...surface, step }),
  };
  writeAllWhole(seriesFiles(path, history, { ...params, chordMm: chordOf(params, context), volume, progress }));
}

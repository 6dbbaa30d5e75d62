import { InputError } from '../../errors';
import { checkMesh, type MeshCheck } from '../../mesh/check-mesh';
import type { Progress } from '../../progress';
import { findBodies } from '../../surface/bodies';
import type { Volume } from '../../volume/volume';
import { encodeVolume } from '../write-volume';
import { writeAllWhole, type Content, type OutputFile } from '../write-whole';
import { exportFormatOf } from './endings';
import { encodeGlb, lpsToGltf } from './glb';
import { encodeIges } from './iges';
import { partsToLabelMap } from './label-map';
import { encodeMeasurementsCsv, encodeMeasurementsJson } from './measurements';
import { encodeObj } from './obj';
import { filesOfParts } from './part-paths';
import { lpsToSpace, type Space } from './parts';
import { encodePatchJson } from './patch-json';
import { encodePly } from './ply';
import type { Region } from './region';
import { encodeSlicerSegmentation } from './slicer-segmentation';
import { encodeStep } from './step';
import { encodeAsciiStl, encodeBinaryStl } from './stl';
import { encodeThreeMf } from './three-mf';

export interface ExportOptions {
  /** LPS unless given. GLB and label maps have axes of their own. */
  readonly space?: Space;
  /** Write STL as text. */
  readonly ascii?: boolean;
  /** The scan, which label maps and measurements need. */
  readonly volume?: Volume;
  readonly progress?: Progress;
}

function requireValid(path: string, name: string, { valid, closed, firstCrossingMm }: MeshCheck): void {
  if (valid) return;
  const place = firstCrossingMm?.map((value) => value.toFixed(2)).join(', ');
  const fault = !closed ? 'is not closed' : place ? `crosses itself near ${place}` : 'has a shell that is inside out';
  throw new InputError(
    'invalid-surface',
    `Cannot write ${path}: the surface of ${name} ${fault}. Try another chord or tolerance, or an earlier step.`,
  );
}

/** The content of the file that `path` names by its ending. Refuses a surface that is not a valid solid. */
export function encodeRegions(path: string, regions: readonly Region[], options: ExportOptions = {}): Content {
  const { space = 'lps', ascii, volume } = options;
  if (regions.length === 0) throw new InputError('nothing-to-export', `Cannot write ${path}: there is no surface yet.`);
  for (const { name, mesh } of regions) requireValid(path, name, mesh.check);

  const meshes = () =>
    regions.map(({ name, colour, mesh: { positionsMm, triangles } }) => ({
      name,
      colour,
      mesh: { positionsMm: lpsToSpace(positionsMm, space), triangles },
    }));
  const surfaces = () =>
    regions.map((region) => ({
      ...region,
      surface: { ...region.surface, pointsMm: lpsToSpace(region.surface.pointsMm, space) },
    }));
  const scan = () => {
    if (volume) return volume;
    throw new InputError('needs-scan', `Cannot write ${path} without the scan. Pass it as the option "volume".`);
  };

  switch (exportFormatOf(path)) {
    case 'stl':
      return (ascii ? encodeAsciiStl : encodeBinaryStl)(meshes(), space);
    case 'obj':
      return encodeObj(meshes(), space);
    case 'ply':
      return encodePly(meshes(), space);
    case '3mf':
      return encodeThreeMf(meshes(), space);
    case 'glb':
      // Metres round differently from millimetres.
      for (const { name, mesh } of regions) requireValid(path, name, checkMesh(lpsToGltf(mesh)).check);
      return encodeGlb(regions);
    case 'step':
      return encodeStep(
        surfaces().map((part) => ({ ...part, bodies: findBodies(part.mesh) })),
        space,
      );
    case 'iges':
      return encodeIges(surfaces(), space);
    case 'patches':
      return encodePatchJson(surfaces(), space);
    case 'labels':
      return encodeVolume(path, partsToLabelMap(regions, scan()));
    case 'segmentation':
      return encodeSlicerSegmentation(regions, scan());
    case 'measurements-csv':
      return encodeMeasurementsCsv(regions, scan(), space);
    case 'measurements-json':
      return encodeMeasurementsJson(regions, scan(), space);
  }
}

export function piecesOf(content: Content): Iterable<string | Uint8Array> {
  return typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
}

/** Encodes each file only when it is asked for, and reports between pieces so that the export can be cancelled. */
export function* regionFiles(
  paths: readonly string[],
  regions: readonly Region[],
  options: ExportOptions,
): Generator<OutputFile> {
  function* reporting(path: string, parts: readonly Region[], fraction: number) {
    for (const piece of piecesOf(encodeRegions(path, parts, options))) {
      options.progress?.('Writing', fraction);
      yield piece;
    }
  }
  const files = paths.flatMap((path) => filesOfParts(path, regions));
  for (const [index, { path, parts }] of files.entries())
    yield { path, content: reporting(path, parts, index / files.length) };
}

/** Writes the regions to every path, each in the format of its ending: all the files, or none of them. */
export function exportRegions(paths: readonly string[], regions: readonly Region[], options: ExportOptions = {}): void {
  writeAllWhole(regionFiles(paths, regions, options));
}

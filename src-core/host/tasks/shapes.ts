import { InputError } from '../../errors';
import { isLabelTable, segmentationKind } from '../../formats/labels/detect-labels';
import { MASK_FILE, openLabelTable } from '../../formats/labels/read-labels';
import { meshesToLevelSet } from '../../pipeline/hand-edits';
import { importSolids } from '../../pipeline/import';
import { packShape, type Shape } from '../../region/level-set/shape';
import type { SurfaceRef } from '../protocol/evolution';
import type { TaskContext } from './context';

/** A header's data file, dropped along with it. */
const DATA_FILE = /\.(raw|zraw|img)(\.gz)?$/i;
/** Each surface is a mesh in every view, and a row of the list. */
const MOST_SURFACES = 500;

/** What any of the surfaces encloses, for an edit to hold. */
export function capture({ surfaces }: { surfaces: readonly SurfaceRef[] }, context: TaskContext): Shape {
  return packShape(
    meshesToLevelSet(
      context.volume,
      surfaces.map((surface) => context.region(surface).mesh),
    ),
  );
}

/** Undefined unless all that was dropped is a segmentation; "volume" where it could also be opened as a scan. */
export async function kindOf({ paths }: { paths: readonly string[] }): Promise<'volume' | 'other' | undefined> {
  const files = paths.filter((path) => !DATA_FILE.test(path) && !isLabelTable(path));
  let kind: 'volume' | 'other' | undefined = paths.some(isLabelTable) ? 'other' : undefined;
  for (const path of files) if (!(kind = await segmentationKind(path))) return undefined;
  return kind;
}

export async function read({ paths }: { paths: readonly string[] }, { scan, progress }: TaskContext) {
  const tablePath = paths.find(isLabelTable);
  const files = paths.filter((path) => path !== tablePath && !DATA_FILE.test(path));
  const parts: { label?: string; name: string; colour: string; shape: Shape }[] = [];
  const warnings: string[] = [];
  // Masks that come together are one segmentation, whose labels keep clear of each other.
  const groups = files.length > 1 && files.every((path) => MASK_FILE.test(path)) ? [files] : files;
  for (const group of groups) {
    const imported = await importSolids(group, { table: tablePath, scan, progress });
    if (parts.length + imported.count > MOST_SURFACES) {
      throw new InputError(
        'too-many-labels',
        `${[group].flat()[0]} holds ${imported.count} labels, and the window takes ${MOST_SURFACES} at a time. Use "voxform surfaces", or export fewer.`,
      );
    }
    for (const { set, ...part } of imported.solids) {
      progress(`Smoothing ${part.name}`, parts.length / imported.count);
      parts.push({ ...part, shape: packShape(set) });
    }
    warnings.push(...imported.warnings);
  }
  return { parts, warnings, table: tablePath === undefined ? [] : [...openLabelTable(tablePath)] };
}

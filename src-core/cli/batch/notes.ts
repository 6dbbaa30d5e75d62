import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Option } from 'commander';
import { isNumber } from '../../formats/tables/numbers';
import { isProjectPath } from '../../host/protocol/project';
import { NO, valuesOf, YES } from './cells';
import { partsOf, type Setting } from './columns';

/**
 * The flags of the first release. It ignored every other column, so a table may keep its notes under the name of any
 * flag that has come since, and only the cells can tell. Never add to this list.
 */
const FIRST_FLAGS = new Set(
  `max-steps model chart-tolerance output tolerance chord space ascii every-step seed seed-voxel range min-radius box
  barrier barrier-plane sigma fill-cavities series spacing crop downsample size type endian skip-bytes`.split(/\s+/),
);
/** These flags mean nothing without another, which a project may hold in place of the table. */
export const NEEDED_FLAG: Readonly<Record<string, string>> = {
  low: 'stop-at',
  high: 'stop-at',
  'nominal-unit': 'nominal',
  alignment: 'nominal',
  'deviation-tolerance': 'nominal',
};

/** Two numbers or more, perhaps after a gauge's kind. It may still be a faulty point. */
const POINT = /^(\w+\s*:)?[\s([]*[-+\u2212]?[\d.]+(e[-+]?\d+)?(\s*[,;\s]\s*[-+\u2212]?[\d.]+(e[-+]?\d+)?)+[\s)\]]*$/i;
const MESH_FILE = /\.(stl|obj|ply|ste?p)"?$/i;
const ANY_FILE = /\.[a-z]\w*"?$/i;

export const isFirstFlag = (option: Option): boolean => FIRST_FLAGS.has(option.name());
const takesPoint = (option: Option) => partsOf(option).length > 1 || option.name() === 'gauge';
const takesFile = (option: Option) => option.flags.includes('<file>');

function isAccepted(option: Option, value: string): boolean {
  try {
    option.parseArg?.(value, undefined);
    return true;
  } catch {
    return false;
  }
}

/** Whether a value is of the kind that a setting takes. */
function isOfKind({ option, part }: Setting, value: string, folder: string): boolean {
  if (option.isBoolean()) return YES.test(value);
  if (part) return isNumber(value);
  // A gauge's size may be noted with a decimal comma.
  if (takesPoint(option)) return POINT.test(value) && (option.name() !== 'gauge' || value.includes(':'));
  if (option.argChoices) return option.argChoices.includes(value.toLowerCase());
  if (option.name() === 'nominal')
    return MESH_FILE.test(value) || (!ANY_FILE.test(value) && existsSync(resolve(folder, value)));
  if (takesFile(option))
    return (ANY_FILE.test(value) || existsSync(resolve(folder, value))) && isAccepted(option, value);
  if (option.name() === 'label-ids') return /^(all|[-\d\s,;]+)$/i.test(value);
  return isNumber(value) && isAccepted(option, value.replace(',', '.'));
}

/** Whether most of a column's cells are not what the setting takes. One slip among good values fails only its row. */
export function holdsNotes(setting: Setting, cells: readonly string[], folder: string): boolean {
  const isSwitch = setting.option.isBoolean();
  // "No" is as likely in a note as in a setting.
  const telling = cells.filter((cell) => cell && !(isSwitch && NO.test(cell)));
  const others = telling.filter((cell) => !valuesOf(cell).some((value) => isOfKind(setting, value, folder)));
  // Among measurements, a 1 does not mean yes.
  return 2 * others.length > telling.length || (isSwitch && others.some(isNumber));
}

/** Whether a column under a misspelt heading holds what no note would: the points or files that the setting takes. */
export function isPlainlyMeant(setting: Setting, cells: readonly string[], folder: string): boolean {
  const isTelling = !setting.part && (takesPoint(setting.option) || takesFile(setting.option));
  return isTelling && cells.some(Boolean) && !holdsNotes(setting, cells, folder);
}

export function lacksNeededFlag({ option }: Setting, settings: readonly Setting[], scans: readonly string[]): boolean {
  const needed = NEEDED_FLAG[option.name()];
  return (
    needed !== undefined && !settings.some((other) => other.option.name() === needed) && !scans.some(isProjectPath)
  );
}

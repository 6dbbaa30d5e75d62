import type { Option } from 'commander';

/** What a column of the table sets: a flag of `segment`, or one number of a flag that takes several. */
export interface Setting {
  readonly option: Option;
  readonly part?: string;
  /** Tells `seed 2 x` from `seed x`. */
  readonly group: string;
}

export type Column = 'scan' | 'name' | Setting;

const ALIASES: Readonly<Record<string, string>> = {
  input: 'scan',
  path: 'scan',
  file: 'scan',
  id: 'name',
  out: 'output',
  seeds: 'seed',
  exclusion: 'exclude',
  exclusions: 'exclude',
  x: 'seedx',
  y: 'seedy',
  z: 'seedz',
  i: 'seedvoxeli',
  j: 'seedvoxelj',
  k: 'seedvoxelk',
};

/** The names in a flag's placeholder: x, y and z for `--seed <x,y,z>`. */
export function partsOf(option: Option): string[] {
  return /<(.*)>/.exec(option.flags)?.[1].replace(/.*\|/, '').replace(/[[\]]/g, '').split(',') ?? [];
}

/** Case, punctuation, numbering and the unit mm do not count: `Seed 2 X (mm)` is `seedx`. */
function keyOf(heading: string): string {
  const words =
    heading
      .normalize('NFKC')
      .replace(/(?<=[a-z])Mm$/, ' mm')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? [];
  const key = words.filter((word) => word !== 'mm').join('');
  return Object.hasOwn(ALIASES, key) ? ALIASES[key] : key;
}

/** Whether two words differ by one wrong, missing, extra or swapped letter. */
function isSlip(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const restsAgree = (skipA: number, skipB: number) => a.slice(same + skipA) === b.slice(same + skipB);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same] && restsAgree(2, 2);
  return restsAgree(1, 1) || restsAgree(1, 0) || restsAgree(0, 1) || isSwap;
}

/** The headings that a table may have, which are the flags of `segment`. */
export class Headings {
  private readonly known = new Map<string, Omit<Setting, 'group'>>();

  constructor(options: readonly Option[]) {
    for (const option of options.filter((each) => each.name() !== 'json')) {
      this.known.set(keyOf(option.name()), { option });
      const parts = partsOf(option);
      if (parts.length < 2 || new Set(parts).size < parts.length) continue;
      for (const part of parts) this.known.set(keyOf(option.name() + part), { option, part });
    }
  }

  columnOf(heading: string): Column | undefined {
    const key = keyOf(heading);
    if (key === 'scan' || key === 'name') return key;
    const setting = this.known.get(key);
    return setting && { ...setting, group: heading.replace(/\D/g, '') };
  }

  /** The settings that an unknown heading may have been meant to be. Short words are too often alike by chance. */
  meantBy(heading: string): Setting[] {
    const key = keyOf(heading);
    return [...this.known]
      .filter(([name]) => name.length >= 5 && isSlip(key, name))
      .map(([, setting]) => ({ ...setting, group: '' }));
  }
}

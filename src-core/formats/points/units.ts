const MILLIMETRES: readonly [RegExp, number][] = [
  [/^(mm|millimet(er|re)s?)$/, 1],
  [/^(cm|centimet(er|re)s?)$/, 10],
  [/^(m|met(er|re)s?)$/, 1000],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/, 0.001],
  [/^(in|inch|inches)$/, 25.4],
  [/^(ft|foot|feet)$/, 304.8],
];

/** The length of a unit given in lower case, or undefined for any other word. */
export function millimetresPer(unit: string): number | undefined {
  return MILLIMETRES.find(([spelling]) => spelling.test(unit))?.[1];
}

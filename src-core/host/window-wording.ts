/** The window's own remedies, in place of the flags that the core's messages name. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/Choose another with --series: .*$/, 'The series menu above the views lists the others.'],
  [/ with --series\b/g, ' from the series menu'],
  [/give --size(?: X,Y,Z)? and --type/gi, 'enter the size and the type'],
  [/give --skip-bytes (\d+)/gi, 'skip $1 bytes'],
  [/give --decimal point or --decimal comma/gi, 'choose the decimal mark'],
  [/ \(--[a-z-]+[^()]*\)/g, ''],
];

/** A flag stands alone, perhaps with placeholders for its values. One that is part of a path does not. */
const FLAG = /(?<= )--([a-z]+(?:-[a-z]+)*)(?: [A-Z]+(?:,[A-Z]+)*\b)?(?=[ ,:]|\.(?: |$)|$)/g;

/** A message as the window shows it. Any flag without a remedy here is named as the setting that it stands for. */
export function inWindowWords(message: string): string {
  return REMEDIES.reduce((text, [flags, remedy]) => text.replace(flags, remedy), message).replace(
    FLAG,
    (_, name: string) => `the ${name.replaceAll('-', ' ')}`,
  );
}

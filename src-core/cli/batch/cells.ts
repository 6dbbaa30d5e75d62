import type { Option } from 'commander';
import { InputError } from '../../errors';
import { cellToNumber, isNumber, type DecimalMark } from '../../formats/tables/numbers';
import { partsOf, type Setting } from './columns';

export interface Cell extends Setting {
  readonly heading: string;
  readonly text: string;
}

/** Spreadsheets write truth values in their own language. */
export const YES = /^(1|x|y|yes|true|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
export const NO = /^(0|n|no|false|falsch|faux|falso|onwaar)$/i;
const TAKES_TEXT = /<(file|id)>/;

const badCell = ({ heading, text }: Cell, remedy: string) =>
  new InputError('bad-cell', `The column "${heading}" holds "${text}". ${remedy}`);

/** The values of a flag that is given several times lie on lines of their own, or between bars. */
export const valuesOf = (text: string) => text.split(/\s*[|\n]\s*/).filter(Boolean);

/**
 * The numbers of one value, as text. With only commas between them, as in `1.5,2,3`, they are in the command line's own
 * form and stay as they are. Blanks or semicolons leave room for decimal commas: `1,5 2 3`.
 */
export function numbersIn({ option, part }: Setting, value: string): string[] {
  if (TAKES_TEXT.test(option.flags)) return [];
  if (part || partsOf(option).length === 1) return isNumber(value) ? [value] : [];
  const pieces = value.replace(/^[([]\s*(.*?)\s*[)\]]$/, '$1').split(/\s*;\s*|\s*,\s+|\s+/);
  return pieces.length > 1 && pieces.every(isNumber) ? pieces : [];
}

function toArgument(cell: Cell, value: string, mark: DecimalMark | undefined): string {
  const texts = numbersIn(cell, value);
  if (texts.length === 0) return cell.option.argChoices ? value.toLowerCase() : value;
  const numbers = texts.map((text) => {
    const readings = new Set([cellToNumber(text, '.'), cellToNumber(text, ',')].filter(Number.isFinite));
    if (readings.size === 1) return [...readings][0];
    if (mark) return cellToNumber(text, mark);
    throw badCell(
      cell,
      'Its mark may be a decimal one or group thousands. Write it without groups, or with another digit.',
    );
  });
  return numbers.join(',');
}

function joinParts(option: Option, cells: readonly Cell[], mark: DecimalMark | undefined): string {
  const notNumber = cells.find(({ text }) => !isNumber(text));
  if (notNumber) throw badCell(notNumber, 'Give one number.');
  const parts = partsOf(option).flatMap((part) => {
    const [cell, second] = cells.filter((each) => each.part === part);
    if (second) throw badCell(second, 'Another column has the same heading. Number them, as in "seed 2 x".');
    if (cell) return [toArgument(cell, cell.text, mark)];
    if (option.flags.includes(`[,${part}]`)) return [];
    throw new InputError(
      'bad-cell',
      `"${option.name()} ${part}" is empty. Fill in all of ${partsOf(option).join(', ')}.`,
    );
  });
  return parts.join(',');
}

/** The flags that a row's cells stand for. `segment` itself checks their values. */
export function toFlags(cells: readonly Cell[], mark: DecimalMark | undefined): string[] {
  return cells.flatMap((cell) => {
    const { option, part, group, text } = cell;
    if (option.isBoolean()) {
      if (!YES.test(text) && !NO.test(text)) throw badCell(cell, 'Give yes or no.');
      return YES.test(text) ? [`${option.long}`] : [];
    }
    if (!part) return valuesOf(text).map((value) => `${option.long}=${toArgument(cell, value, mark)}`);
    const together = cells.filter((each) => each.option === option && each.part && each.group === group);
    return together[0] === cell ? [`${option.long}=${joinParts(option, together, mark)}`] : [];
  });
}

import { InvalidArgumentError } from 'commander';
import type { Vec3 } from '../volume/vec3';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Reads `1,-2.5,3`, also as pasted from a document: in brackets, with spaces or with typographic minus signs. */
export function parseNumbers(text: string, ...counts: number[]): number[] {
  const parts = text
    .replace(/\u2212/g, '-')
    .replace(/^\s*[([](.*)[)\]]\s*$/, '$1')
    .split(',')
    .map((part) => part.trim());
  if (!counts.includes(parts.length) || !parts.every((part) => DECIMAL.test(part) && Number.isFinite(Number(part)))) {
    const wanted = counts[0] === 1 ? 'a number' : `${counts.join(' or ')} numbers separated by commas`;
    throw new InvalidArgumentError(`Give ${wanted}, with a point as the decimal mark.`);
  }
  return parts.map(Number);
}

export function parseTriple(text: string): Vec3 {
  const [x, y, z] = parseNumbers(text, 3);
  return [x, y, z];
}

function numberThat(holds: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const [value] = parseNumbers(text, 1);
    if (!holds(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
    return value;
  };
}

export const parsePositive = numberThat((value) => value > 0, 'a number above 0');
export const parseNonNegative = numberThat((value) => value >= 0, 'a number of 0 or more');
export const parseCount = numberThat((value) => Number.isInteger(value) && value >= 0, 'a whole number of 0 or more');
export const parsePositiveCount = numberThat((value) => Number.isInteger(value) && value > 0, 'a whole number above 0');

/** Gathers the values of an option that may be given several times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

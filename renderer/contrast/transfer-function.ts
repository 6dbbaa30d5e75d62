import type { TransferPoint } from '../../src-core/host/protocol/project';
import { add, scale } from '../../src-core/volume/vec3';
import { fromHex, type Rgb } from '../figures/colours';
import type { ScanSummary } from '../stores/scan';
import { isEmission, isHounsfield } from './scan-kind';

/** By rising value. Between two points colour and opacity are linear, and beyond the ends they stay. */
export type TransferFunction = readonly TransferPoint[];

const through = (...points: [value: number, opacity: number, colour: string][]): TransferFunction =>
  points.map(([value, opacity, colour]) => ({ value, opacity, colour }));

// prettier-ignore
const CT_PRESETS = {
  Bone: through([150, 0, '#b9805a'], [320, 0.5, '#e6d3b3'], [900, 0.9, '#fffaf0']),
  Vessels: through([110, 0, '#8a1c14'], [200, 0.25, '#d9452f'], [380, 0.7, '#f0c9a0'], [800, 0.9, '#fffaf0']),
  'Soft tissue': through([-30, 0, '#7a2a20'], [50, 0.12, '#c4584a'], [160, 0.4, '#e8a07c'], [400, 0.9, '#fffaf0']),
  Skin: through([-600, 0, '#b9805a'], [-300, 0.8, '#e9bfa0']),
  Lungs: through([-930, 0, '#4f7fc4'], [-800, 0.025, '#6fa8dc'], [-550, 0.08, '#e6b8b0'], [-400, 0, '#e6b8b0']),
};

/** Opaque from about a value upward. */
export function solidFrom(value: number, { histogram: { low, high } }: ScanSummary): TransferFunction {
  return through([value - 0.04 * (high - low), 0, '#b8bfd1'], [value + 0.06 * (high - low), 0.75, '#ebe6db']);
}

/** The transfer functions that suit a scan, by name. The first is the one that it starts with. */
export function transferPresets(summary: ScanSummary): Record<string, TransferFunction> {
  const { low, high, threshold } = summary.histogram;
  const Solid = solidFrom(threshold, summary);
  const Translucent = through([(low + threshold) / 2, 0, '#6f8fc4'], [high, 0.06, '#ffffff']);
  const Glow = through([threshold / 2 + low / 2, 0, '#a01800'], [threshold, 0.03, '#ff7a00'], [high, 0.4, '#fff6c0']);
  if (isHounsfield(summary)) return high > 200 ? { ...CT_PRESETS, Solid } : { Solid, ...CT_PRESETS };
  return isEmission(summary) ? { Glow, Solid, Translucent } : { Solid, Translucent, Glow };
}

/** The lowest value of CT that means anything. Scanners pad the corners of a slice with far lower ones. */
const AIR_HU = -1024;

/** The values that the rendering tells apart: nearly all of the scan's, and all that the function names. */
export function renderedRange(points: TransferFunction, summary: ScanSummary): { low: number; high: number } {
  const { low, high } = summary.histogram;
  const values = points.map(({ value }) => value);
  const floor = isHounsfield(summary) ? Math.max(low, AIR_HU) : low;
  return { low: Math.min(floor, ...values), high: Math.max(high, floor + (high - low) / 100, ...values) };
}

export function transferAt(points: TransferFunction, value: number): { colour: Rgb; opacity: number } {
  const after = points.findIndex((point) => point.value > value);
  const [from, to] =
    after < 0 ? [points[points.length - 1], undefined] : [points[Math.max(after - 1, 0)], points[after]];
  const share = to && to !== from ? (value - from.value) / (to.value - from.value) : 0;
  return {
    colour: add(scale(fromHex(from.colour), 1 - share), scale(fromHex((to ?? from).colour), share)),
    opacity: (1 - share) * from.opacity + share * (to ?? from).opacity,
  };
}

/** Red, green, blue and opacity as bytes, for 256 values from `low` to `high`. Opacity is stored as its square root. */
export function transferTable(points: TransferFunction, { low, high }: { low: number; high: number }): Uint8Array {
  const entries = Array.from({ length: 256 }, (_, level) => transferAt(points, low + ((high - low) * level) / 255));
  return Uint8Array.from(
    entries.flatMap(({ colour, opacity }) => [...colour, 255 * Math.sqrt(opacity)].map(Math.round)),
  );
}

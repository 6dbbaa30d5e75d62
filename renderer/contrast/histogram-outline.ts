import type { Histogram } from '../../src-core/host/viewer/histogram';

/** An SVG path in which `low` to `high` spans the unit square. It is logarithmic, or the background would dwarf the rest. */
export function histogramOutline({ counts, min, max }: Histogram, low = min, high = max): string {
  const top = Math.log1p(Math.max(...counts));
  const binWidth = (max - min) / counts.length / (high - low);
  const steps = Array.from(counts, (count) => `V${1 - Math.log1p(count) / top}h${binWidth}`);
  return `M${(min - low) / (high - low)} 1${steps.join('')}V1Z`;
}

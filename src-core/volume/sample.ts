import type { Volume } from './volume';

/** The trilinear value at a continuous index. Beyond the outermost centres the nearest value holds. */
export function sampleLinear({ size, slices, slope, intercept }: Volume, i: number, j: number, k: number): number {
  const x = Math.min(Math.max(i, 0), size[0] - 1);
  const y = Math.min(Math.max(j, 0), size[1] - 1);
  const z = Math.min(Math.max(k, 0), size[2] - 1);
  const i0 = Math.floor(x);
  const j0 = Math.floor(y);
  const k0 = Math.floor(z);
  const u = x - i0;
  const v = y - j0;
  const w = z - k0;
  const at = i0 + size[0] * j0;
  const right = u > 0 ? 1 : 0;
  const down = v > 0 ? size[0] : 0;
  let stored = 0;
  for (let layer = 0; layer < (w > 0 ? 2 : 1); layer++) {
    const slice = slices[k0 + layer];
    const near = slice[at] + u * (slice[at + right] - slice[at]);
    const far = slice[at + down] + u * (slice[at + down + right] - slice[at + down]);
    stored += (layer ? w : 1 - w) * (near + v * (far - near));
  }
  return slope * stored + intercept;
}

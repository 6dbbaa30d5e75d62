import type { EdgeSettings } from '../../edges/types';

const [WEAK, STRONG] = [1, 2];

/** The layer `classified` from a slice's thinned magnitudes. The detector compares in 32 bits. */
export function classify(thinned: Float32Array, settings: EdgeSettings): Uint8Array {
  const [low, high] = [Math.fround(settings.low), Math.fround(settings.high)];
  const classes = new Uint8Array(thinned.length);
  for (let at = 0; at < thinned.length; at++) {
    if (thinned[at] > 0 && thinned[at] >= low) classes[at] = thinned[at] >= high ? STRONG : WEAK;
  }
  return classes;
}

/** The layer `edges` from `classified`: the strong pixels, and the weak ones that a chain of neighbours joins to one. */
export function followChains(classes: Uint8Array, width: number): Uint8Array {
  const edges = new Uint8Array(classes.length);
  const waiting: number[] = [];
  for (let at = classes.indexOf(STRONG); at >= 0; at = classes.indexOf(STRONG, at + 1)) {
    edges[at] = 1;
    waiting.push(at);
  }
  for (let at = waiting.pop(); at !== undefined; at = waiting.pop()) {
    const u = at % width;
    for (let row = Math.max(at - width, u); row <= at + width && row < classes.length; row += width) {
      for (let next = u > 0 ? row - 1 : row; next <= (u < width - 1 ? row + 1 : row); next++) {
        if (classes[next] !== WEAK || edges[next]) continue;
        edges[next] = 1;
        waiting.push(next);
      }
    }
  }
  return edges;
}

/**
 * Draws triangles on white with a depth buffer, blending their vertices' colours. Points are in pixels: rightward,
 * downward and away. It serves where there is no graphics card, as on the command line.
 */
export function paintMesh(
  p: Float64Array,
  triangles: Uint32Array,
  vertexColours: Uint8Array,
  width: number,
  height: number,
): { colours: Uint8Array; depths: Float32Array } {
  const colours = new Uint8Array(3 * width * height).fill(255);
  const depths = new Float32Array(width * height).fill(Infinity);
  const area = (a: number, b: number, x: number, y: number) =>
    (p[a] - x) * (p[b + 1] - y) - (p[a + 1] - y) * (p[b] - x);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const whole = area(a, b, p[c], p[c + 1]);
    const lastX = Math.min(Math.max(p[a], p[b], p[c]), width - 1);
    const lastY = Math.min(Math.max(p[a + 1], p[b + 1], p[c + 1]), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])), 0); y <= lastY; y++) {
      for (let x = Math.max(Math.ceil(Math.min(p[a], p[b], p[c])), 0); x <= lastX; x++) {
        const u = area(b, c, x, y) / whole;
        const v = area(c, a, x, y) / whole;
        const w = area(a, b, x, y) / whole;
        const depth = u * p[a + 2] + v * p[b + 2] + w * p[c + 2];
        if (!(u >= 0 && v >= 0 && w >= 0 && depth < depths[x + width * y])) continue;
        depths[x + width * y] = depth;
        for (let channel = 0; channel < 3; channel++) {
          const mixed =
            u * vertexColours[a + channel] + v * vertexColours[b + channel] + w * vertexColours[c + channel];
          colours[3 * (x + width * y) + channel] = Math.round(mixed);
        }
      }
    }
  }
  return { colours, depths };
}

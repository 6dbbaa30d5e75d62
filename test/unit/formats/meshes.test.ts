import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src-core/errors';
import { patchRegion } from '../../../src-core/formats/export/region';
import { readMesh } from '../../../src-core/formats/meshes/read-mesh';
import { exportedBytes } from '../../support/exported-bytes';
import { ballVolume, hollowBall, measureSoup } from '../../support/shells';

const folder = mkdtempSync(join(tmpdir(), 'voxform-meshes-'));
function read(name, content) {
  writeFileSync(join(folder, name), content);
  return readMesh(join(folder, name), 0.02);
}
const measure = ({ positionsMm, triangles }) =>
  measureSoup([...triangles].flatMap((vertex) => [...positionsMm.subarray(3 * vertex, 3 * vertex + 3)]));

const CENTRE = [30, -20, 70];
const shell = patchRegion(hollowBall(CENTRE, 10, 6), 0.02);
const FORMS = [
  ['a.stl', {}],
  ['text.stl', { ascii: true }],
  ['a.obj', {}],
  ['a.ply', {}],
];

test.each([...FORMS, ['a.step', {}]])(
  '%s in RAS comes back closed, in LPS and with its cavity',
  async (name, options) => {
    const { mesh, closed, warnings } = await read(name, exportedBytes(name, [shell], { ...options, space: 'ras' }));
    expect([closed, warnings]).toEqual([true, []]);
    const { volume, centroid } = measure(mesh);
    expect(volume / (ballVolume(10) - ballVolume(6))).toBeCloseTo(1, 1.7);
    CENTRE.forEach((value, axis) => expect(centroid[axis]).toBeCloseTo(value, 1));
  },
);

/** An L of area 3, raised by 1. A fan from its first corner would leave the face. */
const OUTLINE = ['2 1', '1 1', '1 2', '0 2', '0 0', '2 0'];
const prism = (side) =>
  [
    ...[0, 1].flatMap((z) => OUTLINE.map((point) => `v ${point} ${z}`)),
    'f 6/1 5/1 4/1 3/1 2/1 1/1 # the bottom',
    'f -6 -5 -4 \\\r\n -3 -2 -1',
    ...OUTLINE.map((_, at) => `f ${side(at + 1, ((at + 1) % 6) + 1).join(' ')}`),
  ].join('\r\n');

test('concave polygons are cut within their outline, and faces that are wound wrongly are turned', async () => {
  const sound = await read('l.obj', prism((a, b) => [a, b, b + 6, a + 6])); // prettier-ignore
  expect([sound.closed, sound.warnings, measure(sound.mesh).volume]).toEqual([true, [], expect.closeTo(3)]);
  const turned = await read('l.obj', prism((a, b) => [a + 6, b + 6, b, a])); // prettier-ignore
  expect(turned.warnings).toEqual([expect.stringContaining('12 triangles faced inward')]);
  expect(measure(turned.mesh).volume).toBeCloseTo(3);
});

test.each([
  ['cut.stl', exportedBytes('a.stl', [shell]).subarray(0, 500), 'cut short'],
  ['cut.step', exportedBytes('a.step', [shell]).subarray(0, 5000), 'cut short'],
  ['stray.obj', 'v 0 0 0\nv 1 0 0\nf 1 2 3', 'names a vertex'],
  ['points.obj', 'v 0 0 0', 'no faces'],
  ['notes.txt', 'Hello', 'not a mesh'],
])('%s is refused with its cause', (name, content, cause) => expect(read(name, content)).rejects.toThrow(cause));

test.each(FORMS)('a damaged %s is read or refused, and is never a fault of ours', (name, options) => {
  const bytes = exportedBytes(name, [patchRegion(hollowBall(CENTRE, 10, 6), 5)], options);
  const damage = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
    await read(name, Uint8Array.from(bytes).with(at, byte)).catch((error) => expect(error).toBeInstanceOf(InputError));
  });
  return fc.assert(damage, { seed: 1, numRuns: 40 });
});

import { validateBytes } from 'gltf-validator';
import { DOMParser } from 'linkedom';
import { ThreeMFLoader } from 'three/addons/loaders/3MFLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test, vi } from 'vitest';
import { patchRegion } from '../../../src-core/formats/export/region';
import { exportedBytes } from '../../support/exported-bytes';
import { ballVolume, hollowBall, measureSoup } from '../../support/shells';
import { sphereSurface } from '../../support/surfaces';

vi.stubGlobal('DOMParser', DOMParser);

const CENTRE = [30, -20, 70];
const AWKWARD_NAME = 'Ü "a" <b>&\nv 0 0 0 end_header';
const hollow = patchRegion(hollowBall(CENTRE, 10, 5), 0.02, { name: 'Shell', colour: '#ff8000' });
const pea = patchRegion(sphereSurface([60, 0, 0], 4, 1), 0.02, { name: AWKWARD_NAME, colour: '#0040ff' });

function meshesOf(root) {
  const meshes = [];
  root.traverse((object) => object.isMesh && meshes.push(object));
  return meshes;
}
const objectsOf = {
  obj: (buffer) => meshesOf(new OBJLoader().parse(new TextDecoder().decode(buffer))),
  '3mf': (buffer) => meshesOf(new ThreeMFLoader().parse(buffer)),
  glb: async (buffer) => meshesOf((await new GLTFLoader().parseAsync(buffer, '')).scene),
  stl: (buffer) => [{ geometry: new STLLoader().parse(buffer) }],
  ply: (buffer) => [{ geometry: new PLYLoader().parse(buffer) }],
};
const read = (ending, regions, options?) => objectsOf[ending](exportedBytes(`a.${ending}`, regions, options).buffer);
const measure = (objects) =>
  measureSoup(
    objects.flatMap(({ geometry }) => [
      ...(geometry.index ? geometry.toNonIndexed() : geometry).attributes.position.array,
    ]),
  );

describe.each([
  ['stl', false],
  ['stl', true],
  ['obj', false],
  ['ply', false],
  ['3mf', false],
])('%s (text: %s), read by three.js', (ending, ascii) => {
  test.each([
    ['lps', CENTRE],
    ['ras', [-30, 20, 70]],
  ])('is the watertight, outward solid in %s millimetres', async (space, centre) => {
    const found = measure(await read(ending, [hollow], { ascii, space }));
    expect(found.watertight).toBe(true);
    // A chord of 0.02 mm takes at most 3 x 0.02 / 10 of the volume.
    expect(Math.abs(found.volume / (ballVolume(10) - ballVolume(5)) - 1)).toBeLessThan(0.006);
    centre.forEach((value, axis) => expect(found.centroid[axis]).toBeCloseTo(value, 2));
  });

  test('holds several regions, whatever their names', async () => {
    const found = measure(await read(ending, [hollow, pea], { ascii }));
    expect(found.watertight).toBe(true);
    expect(found.triangles).toBe((hollow.mesh.triangles.length + pea.mesh.triangles.length) / 3);
  });
});

test.each(['lps', 'ras'])('a binary STL names its axes, %s, and cannot be taken for text', (space) => {
  const header = new TextDecoder().decode(exportedBytes('a.stl', [pea], { space }).subarray(0, 80));
  expect(header).toContain(`SPACE=${space.toUpperCase()}`);
  expect(header).not.toMatch(/^\s*solid/);
});

test('names and colours arrive where the format has them', async () => {
  const [obj, [ply], threeMf, glb] = await Promise.all(
    ['obj', 'ply', '3mf', 'glb'].map((ending) => read(ending, [hollow, pea])),
  );
  expect(obj.map(({ name }) => name)).toEqual(['Shell', 'Ü_a_b_v_0_0_0_end_header']);
  for (const { geometry } of [obj[0], ply]) {
    // three.js turns sRGB into linear light, where 128 of 255 is 0.216.
    [1, 0.216, 0].forEach((value, channel) =>
      expect(geometry.attributes.color.getComponent(0, channel)).toBeCloseTo(value, 2),
    );
  }
  // This DOM hands out attributes with <, > and & escaped afresh.
  expect(threeMf.map(({ material }) => material.name)).toEqual(['Shell', 'Ü "a" &lt;b&gt;&amp; v 0 0 0 end_header']);
  expect(glb.map(({ userData }) => userData.name)).toEqual(['Shell', AWKWARD_NAME]);
  for (const objects of [threeMf, glb]) {
    expect(objects.map(({ material }) => material.color.getHexString())).toEqual(['ff8000', '0040ff']);
  }
});

test('GLB passes the Khronos validator, and is in metres with superior up and anterior in front', async () => {
  expect((await validateBytes(exportedBytes('a.glb', [hollow, pea]))).issues.messages).toEqual([]);
  const found = measure(await read('glb', [hollow], { space: 'ras' }));
  expect(found.watertight).toBe(true);
  expect((1e9 * found.volume) / (ballVolume(10) - ballVolume(5))).toBeCloseTo(1, 1);
  [0.03, 0.07, 0.02].forEach((value, axis) => expect(found.centroid[axis]).toBeCloseTo(value, 5));
});

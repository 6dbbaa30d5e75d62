import loadOpenCascade from 'occt-import-js';
import { expect, test } from 'vitest';
import { patchRegion } from '../../../src-core/formats/export/region';
import { stepString } from '../../../src-core/formats/export/step-file';
import { realText } from '../../../src-core/formats/export/text';
import { exportedBytes, exportedText } from '../../support/exported-bytes';
import { ballVolume, hollowBall, measureSoup, together } from '../../support/shells';
import { sphereSurface } from '../../support/surfaces';

const occt = await loadOpenCascade();
const FINE = { linearDeflectionType: 'absolute_value', linearDeflection: 0.04 };

const CENTRE = [30, -20, 70];
/** A ball with a cavity, and a loose ball inside the cavity. */
const rattle = patchRegion(together(hollowBall(CENTRE, 10, 6), sphereSurface(CENTRE, 3, 1)), 0.05, {
  name: 'Rattle',
  colour: '#ff0000',
});
const pea = patchRegion(sphereSurface([60, 0, 0], 4, 1), 0.05, { name: "Ü's; #1=(\\", colour: '#0000ff' });

const measure = (...meshes) =>
  measureSoup(
    meshes.flatMap(({ index, attributes }) =>
      index.array.flatMap((vertex) => attributes.position.array.slice(3 * vertex, 3 * vertex + 3)),
    ),
  );

test('Open CASCADE reads each body as a solid in millimetres, with its cavity, name and colour', () => {
  const { success, meshes, root } = occt.ReadStepFile(exportedBytes('a.step', [rattle, pea], { space: 'ras' }), FINE);
  expect(success).toBe(true);
  expect(meshes.map((mesh) => mesh.brep_faces.length)).toEqual([48, 24, 24]);
  // Its triangles lie about 0.02 mm inside, which is 2% of the volume of the smallest ball.
  [ballVolume(10) - ballVolume(6), ballVolume(3), ballVolume(4)].forEach((volume, at) =>
    expect(Math.abs(measure(meshes[at]).volume / volume - 1)).toBeLessThan(0.02),
  );
  [-30, 20, 70].forEach((value, axis) => expect(measure(meshes[0]).centroid[axis]).toBeCloseTo(value, 1));
  expect(meshes[0].color).toEqual([1, 0, 0]);
  const namesUnder = (node) => [
    node.name,
    ...node.meshes.map((mesh) => meshes[mesh].name),
    ...node.children.flatMap(namesUnder),
  ];
  expect(namesUnder(root)).toEqual(expect.arrayContaining([rattle.name, pea.name]));
});

test('Open CASCADE reads IGES as one outward surface a patch', () => {
  const { meshes } = occt.ReadIgesFile(exportedBytes('a.IGS', [rattle, pea]), FINE);
  expect(meshes.flatMap((mesh) => mesh.brep_faces)).toHaveLength(96);
  const volume = ballVolume(10) - ballVolume(6) + ballVolume(3) + ballVolume(4);
  expect(Math.abs(measure(...meshes).volume / volume - 1)).toBeLessThan(0.02);
});

test('IGES has lines of 80 ASCII characters, and its last line counts them', () => {
  const lines = exportedText('a.iges', [pea]).split('\n').slice(0, -1);
  expect(lines.filter((line) => !/^[ -~]{80}$/.test(line))).toEqual([]);
  const counts = [...'SGDP'].map(
    (section) => section + String(lines.filter((line) => line[72] === section).length).padStart(7),
  );
  expect(lines.at(-1).slice(0, 32)).toBe(counts.join(''));
});

/** Open CASCADE mends what it reads, so the rules of ISO 10303-42 and -514 are checked on the text itself. */
function parseStep(text) {
  const bare = text.replace(/'([^']|'')*'/g, "''").replaceAll('\n', '');
  const entities = new Map();
  for (const [, name, body] of bare.matchAll(/(#\d+)=([^;]*);/g)) {
    expect(entities.has(name)).toBe(false);
    entities.set(name, {
      type: body.match(/^\w*/)[0],
      body,
      names: body.match(/#\d+/g) ?? [],
      sense: body.endsWith('.T.)'),
    });
  }
  for (const entity of entities.values()) entity.uses = entity.names.map((name) => entities.get(name));
  return [...entities.values()];
}

const entities = parseStep(exportedText('a.stp', [rattle, pea]));
const all = (type) => entities.filter((entity) => entity.type === type);
const coordinatesOf = (point) => point.body.match(/\(([^()]*)\)\)$/)[1].split(',');
const loopOf = (face) => face.uses[0].uses[0].uses;
const endsOf = ({ sense, uses: [edge] }) => (sense ? [edge.uses[0], edge.uses[1]] : [edge.uses[1], edge.uses[0]]);

test('STEP refers only to what it defines, in ASCII, with a point in every real', () => {
  expect(entities.flatMap(({ uses }) => uses).includes(undefined)).toBe(false);
  expect(exportedText('a.step', [pea])).toMatch(/^[ -~\n]+$/);
  expect(
    all('CARTESIAN_POINT')
      .flatMap(coordinatesOf)
      .filter((text) => !/^-?\d+\.\d*(E[+-]?\d+)?$/.test(text)),
  ).toEqual([]);
  expect([3, -1e-7, 2.5e21, -0].map(realText)).toEqual(['3.', '-1.E-7', '2.5E+21', '0.']);
  expect(stepString("é'\\\n🦴")).toBe("'\\X2\\00E9\\X0\\''\\\\ \\X4\\0001F9B4\\X0\\'");
});

test('each STEP loop is a closed chain of edges that are the borders of its surface, counter-clockwise', () => {
  for (const face of all('ADVANCED_FACE')) {
    const [loop, net] = [loopOf(face), face.uses[1].uses];
    loop.forEach((edge, at) => expect(endsOf(edge)[1] === endsOf(loop[(at + 1) % 4])[0]).toBe(true));
    const path = loop.flatMap(({ sense, uses: [edge] }) => {
      const points = edge.uses[2].uses;
      expect(edge.uses[0].uses[0] === points[0] && edge.uses[1].uses[0] === points[3]).toBe(true);
      return (sense ? points : points.toReversed()).slice(0, 3);
    });
    expect(path.map((point) => net.indexOf(point))).toEqual([0, 4, 8, 12, 13, 14, 15, 11, 7, 3, 2, 1]);
    expect(face.sense && face.uses[0].sense).toBe(true);
  }
  expect(all('ADVANCED_FACE')).toHaveLength(96);
});

test('each STEP shell uses every edge once each way and faces outward, and a void is such a shell reversed', () => {
  for (const shell of all('CLOSED_SHELL')) {
    const senses = new Map();
    for (const { sense, uses } of shell.uses.flatMap(loopOf))
      senses.set(uses[0], [...(senses.get(uses[0]) ?? []), sense]);
    for (const pair of senses.values()) expect(pair.toSorted()).toEqual([false, true]);
    const corners = shell.uses.flatMap((face) =>
      [0, 1, 2, 0, 2, 3].flatMap((at) => coordinatesOf(endsOf(loopOf(face)[at])[0].uses[0])),
    );
    expect(measureSoup(corners.map(Number)).volume).toBeGreaterThan(0);
  }
  expect(all('CLOSED_SHELL')).toHaveLength(4);
  expect(all('MANIFOLD_SOLID_BREP')).toHaveLength(2);
  expect(all('BREP_WITH_VOIDS').map(({ uses }) => uses.map(({ type }) => type))).toEqual([
    ['CLOSED_SHELL', 'ORIENTED_CLOSED_SHELL'],
  ]);
  expect(all('ORIENTED_CLOSED_SHELL')[0].body).toMatch(/\.F\.\)$/);
});

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesOfParts } from '../../../src-core/formats/export/part-paths';
import { readLabels } from '../../../src-core/formats/labels/read-labels';
import { exportSurface, openScan, segment, surfaces, writeVolume } from '../../../src-core/library';
import { findCrossings } from '../../../src-core/mesh/crossings';
import { forEachEnclosedRun } from '../../../src-core/mesh/rasterize';
import { seededLabel } from '../../../src-core/region/labels/seeded-label';
import { determinant } from '../../../src-core/volume/affine';
import { holdsLabels } from '../../../src-core/volume/label-test';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball, capsule, union } from '../../../src-core/volume/solids';
import { createVolume, voxelToWorld } from '../../../src-core/volume/volume';
import { forEachVoxel, wholeBox } from '../../../src-core/volume/voxel-box';
import { expectSound, posedGrid, verticesOf } from '../../support/balloon';
import { scratchFolder } from '../../support/voxform';
import { dicomFile, slice } from '../formats/support/dicom-writer';

const folder = scratchFolder();
const GRID = centredGrid([24, 24, 24]);
const BALL = ball([0.2, 0.1, 0], 9);

function labelled(grid, idAt, type = 'uint8') {
  const volume = createVolume(grid, type);
  forEachVoxel(
    wholeBox(grid),
    (_, i, j, k) => (volume.slices[k][i + grid.size[0] * j] = idAt(voxelToWorld(grid, [i, j, k]))),
  );
  return volume;
}
const volumeOfId = ({ slices, affine }, id) =>
  Math.abs(determinant(affine)) *
  slices.reduce((count, values) => count + values.filter((value) => value === id).length, 0);
function written(name, content) {
  const path = join(folder, name);
  if (content.slices) writeVolume(path, content);
  else writeFileSync(path, content);
  return path;
}
const meanError = ({ mesh }, solid) =>
  verticesOf(mesh).reduce((sum, point) => sum + Math.abs(solid(point)), 0) / (mesh.positionsMm.length / 3);
const halves = (a, b) => (point) => (BALL(point) >= 0 ? 0 : point[0] + 0.3 * point[1] < 0 ? a : b);

describe('a label map', () => {
  test.each([
    ['a turned, mirrored grid', posedGrid(26, 1), 0.07],
    ['thick slices', centredGrid([30, 30, 9], [0.8, 0.8, 2.8]), 0.25],
  ])('loses its staircase and keeps its volume, on %s', async (_, grid, allowed) => {
    const mask = labelled(grid, (point) => (BALL(point) < 0 ? 255 : 0));
    const [made] = (await surfaces(written('ball.nrrd', mask))).surfaces;
    expect(expectSound(made.mesh)).toEqual([1, 0]);
    // The voxels' own faces lie a quarter of their side off on average: 0.7 mm along the thick slices.
    expect(meanError(made, BALL)).toBeLessThan(allowed);
    expect(made.volumeMm3 / volumeOfId(mask, 255)).toBeCloseTo(1, 2);
  });

  test('keeps a line and a sheet one voxel thick, and a lone voxel', async () => {
    const idAt = ([x, y, z]) =>
      z === 0.5 && y === 0.5 && Math.abs(x) < 8
        ? 1
        : z === 6.5 && Math.hypot(x, y) < 7
          ? 2
          : Math.hypot(x + 7.5, y + 7.5, z + 7.5) === 0
            ? 3
            : 0;
    const map = labelled(GRID, idAt);
    const made = (await surfaces(written('thin.nrrd', map))).surfaces;
    expect(made.map(({ mesh }) => expectSound(mesh))).toEqual(Array(3).fill([1, 0]));
    const shares = made.map(({ label, volumeMm3 }) => volumeMm3 / volumeOfId(map, label));
    expect(shares).toEqual(Array(3).fill(expect.closeTo(1, 1.2)));
  });

  test('gives neighbours that do not cross, and a .seg.nrrd with the same voxels, ids, names and colours', async () => {
    const map = labelled(GRID, halves(17, 2 ** 24 + 1), 'uint32');
    const table = written('names.txt', '# ITK-SnAP\n0 0 0 0 0 0 0 "Clear Label"\n17 255 0 51 1 1 1 "Tumör \\ core"\n');
    const made = await surfaces(written('two.nii.gz', map), { table });
    expect(made.warnings).toEqual([]);
    const [a, b] = made.surfaces.map(({ mesh }) => mesh);
    const both = {
      positionsMm: Float64Array.from([...a.positionsMm, ...b.positionsMm]),
      triangles: Uint32Array.from([...a.triangles, ...b.triangles.map((vertex) => vertex + a.positionsMm.length / 3)]),
    };
    expect(findCrossings(both)).toHaveLength(0);

    const whole = segment(labelled(GRID, halves(1, 1)), { seedsMm: [[0, 0, 0]] });
    exportSurface(join(folder, 'out.seg.nrrd'), [...made.surfaces, whole]);
    const { labels } = await readLabels(join(folder, 'out.seg.nrrd'));
    expect(labels.map(({ id, name }) => [id, name])).toEqual([['17', 'Tumör \\ core'], ['16777217', 'Label 16777217'], ['3', 'Region 1']]); // prettier-ignore
    expect(labels[0].colour).toBe('#ff0033');
    const counts = [volumeOfId(map, 17), volumeOfId(map, 2 ** 24 + 1)];
    const read = labels.map((label) => label.mask().values.filter(Boolean).length);
    [...counts, counts[0] + counts[1]].forEach((count, at) => expect(read[at] / count).toBeCloseTo(1, 1.7));
  });

  test('keeps ids of 64 bits apart', async () => {
    const ids = BigUint64Array.of(0n, 2n ** 63n + 1n, 2n ** 63n + 2n, 0n, 0n, 0n, 0n, 5n);
    const header =
      'NRRD0004\ntype: uint64\ndimension: 3\nsizes: 2 2 2\nspacings: 1 1 1\nendian: little\nencoding: raw\n\n';
    const { labels } = await readLabels(
      written('wide.nrrd', Buffer.concat([Buffer.from(header), Buffer.from(ids.buffer)])),
    );
    expect(labels.map(({ id }) => id)).toEqual(['5', '9223372036854775809', '9223372036854775810']);
  });

  test('may be a folder of masks, named after their files', async () => {
    mkdirSync(join(folder, 'masks'));
    written('masks/liver.nii.gz', labelled(GRID, halves(1, 0)));
    written('masks/spleen.nii.gz', labelled(GRID, halves(0, 1)));
    written(
      'masks/heart.nii.gz',
      labelled(GRID, () => 0),
    );
    const { labels, warnings } = await readLabels(join(folder, 'masks'));
    expect(labels.map(({ id, name }) => [id, name])).toEqual([['1', 'liver'], ['2', 'spleen']]); // prettier-ignore
    expect(warnings).toEqual([expect.stringMatching(/Empty.*heart/)]);
  });

  test('is snapped from a coarser grid onto the scan', async () => {
    const scan = await openScan(written('scan.nrrd', scanSolid(BALL, GRID)));
    const rough = labelled(centredGrid([12, 12, 12], [2, 2, 2]), (point) => (BALL(point) < -1 ? 1 : 0));
    const [made] = (await surfaces(written('rough.nrrd', rough), { scan, snap: true })).surfaces;
    expect(meanError(made, BALL)).toBeLessThan(0.05);
  });

  test('is refused where it is a scan, empty, or lacks the label', async () => {
    await expect(surfaces(written('grey.nrrd', scanSolid(BALL, GRID, { noise: 0 })))).rejects.toThrow(
      /is a scan and no label map/,
    );
    await expect(
      surfaces(
        written(
          'none.nrrd',
          labelled(GRID, () => 0),
        ),
      ),
    ).rejects.toThrow(/holds no label/);
    await expect(surfaces(written('few.nrrd', labelled(GRID, halves(2, 3))), { labels: [4] })).rejects.toThrow(
      /no label 4.*2, 3/,
    );
  });
});

describe('segment on a label map', () => {
  const map = labelled(GRID, halves(17, 18));
  test.each([
    [undefined, [17]],
    [[17, 17], [17]],
    [[1, 255], [17, 18]],
  ])('with the range %j takes the labels %j', (range, ids) => {
    const { volumeMm3 } = segment(map, { seedsMm: [[-4, 0, 0]], range });
    expect(volumeMm3 / ids.reduce((sum, id) => sum + volumeOfId(map, id), 0)).toBeCloseTo(1, 2);
  }); // prettier-ignore

  test('is not taken for one where a scan is calm for a long way round the seed', () => {
    const filled = (point) => Math.min(Math.max(44.5 - Math.hypot(...point), 0), 1);
    const calm = labelled(centredGrid([96, 96, 96]), (point) => filled(point) * (Math.hypot(...point) < 6 ? 201 : 200));
    expect(holdsLabels(calm, [48, 48, 48], 24)).toBe(true);
    expect(seededLabel(calm, { seedsMm: [[0, 0, 0]] })).toBeUndefined();
  });

  test('is told from a scan, also from one without noise', () => {
    const solid = union([BALL, capsule([0, 0, 0], [9, 9, 3], 2)]);
    const filled = (point) => Math.min(Math.max(0.5 - solid(point), 0), 1);
    const scans = [
      scanSolid(solid, GRID),
      scanSolid(solid, GRID, { noise: 0 }),
      labelled(GRID, (point) => 200 * filled(point)),
      labelled(GRID, (point) => 50 * Math.round(4 * filled(point))),
      labelled(GRID, (point) => 200 * filled(point) + (point[0] + 12) / 2),
    ];
    const shells = labelled(GRID, (point) => Math.max(Math.ceil(-solid(point) / 3), 0));
    const cells = labelled(
      GRID,
      (point) => (point.map((mm) => Math.floor(mm / 5) + 3).reduce((a, b) => 7 * a + b) * 89) % 251,
    );
    expect([...scans, map, shells, cells].map((volume) => holdsLabels(volume, [12, 12, 12]))).toEqual([
      ...scans.map(() => false),
      true,
      true,
      true,
    ]);
  });
});

describe('DICOM', () => {
  const circle = (radius, z, x = 0) =>
    Array.from({ length: 48 }, (_, n) =>
      [x + radius * Math.cos(n / 7.64), radius * Math.sin(n / 7.64), z].map((mm) => mm.toFixed(3)),
    ).flat();
  const contours = (number, colour, outlines) => ({
    '3006002a IS': colour,
    '30060040 SQ': outlines.map((points) => ({ '30060042 CS': 'CLOSED_PLANAR', '30060050 DS': points })),
    '30060084 IS': number,
  });
  const depths = [0, 2, 4, 6];
  const structures = dicomFile({
    Modality: 'RTSTRUCT',
    '30060020 SQ': ['Pipe', 'Rods', 'Unused'].map((name, at) => ({
      '30060022 IS': at + 4,
      '30060024 UI': '2.25.7',
      '30060026 LO': name,
    })),
    '30060039 SQ': [
      contours(
        4,
        [255, 0, 0],
        depths.flatMap((z) => [circle(8, z), circle(4, z)]),
      ),
      contours(
        5,
        [0, 0, 255],
        [0, 2, 10, 12].map((z) => circle(3, z, 15)),
      ),
    ],
  });

  test('structures keep their holes, breaks, names and numbers, and are told from those of another scan', async () => {
    mkdirSync(join(folder, 'series'));
    for (const k of [0, 1, 2]) written(`series/${k}.dcm`, dicomFile(slice(k, { '00200052 UI': '2.25.8' })));
    const made = await surfaces(written('rs.dcm', structures), { scan: await openScan(join(folder, 'series')) });
    expect(made.surfaces.map(({ label, name, colour, shells, genus }) => [label, name, colour, shells, genus])).toEqual(
      [
        [4, 'Pipe', '#ff0000', 1, 1],
        [5, 'Rods', '#0000ff', 2, 0],
      ],
    );
    // Each contour stands for a slab 2 mm thick.
    expect(made.surfaces.map(({ volumeMm3 }) => volumeMm3 / Math.PI / 8)).toEqual([
      expect.closeTo(48, -0.3),
      expect.closeTo(9, 0),
    ]);
    expect(made.warnings).toEqual([
      expect.stringMatching(/Empty.*Unused/),
      expect.stringMatching(/belongs to another scan/),
    ]);
  });

  test('a fractional segment with its empty frames left out ends at a half', async () => {
    const small = ball([7.3, 7.6, 0], 5);
    const zs = [-6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6];
    const pixels = zs.flatMap((z) =>
      Array.from({ length: 256 }, (_, at) => 100 * Math.min(Math.max(0.5 - small([at % 16, at >> 4, z]) / 2, 0), 1)),
    );
    const seg = dicomFile({
      Modality: 'SEG',
      NumberOfFrames: zs.length,
      Rows: 16,
      Columns: 16,
      BitsAllocated: 8,
      '00620001 CS': 'FRACTIONAL',
      '0062000e US': 100,
      // Pure red in CIELab: 53.24, 80.09, 67.2.
      SegmentSequence: [{ SegmentNumber: 3, SegmentLabel: 'Lesion', '0062000d US': [34891, 53479, 50166] }],
      SharedFunctionalGroupsSequence: [
        {
          PlaneOrientationSequence: [{ ImageOrientationPatient: [1, 0, 0, 0, 1, 0] }],
          PixelMeasuresSequence: [{ PixelSpacing: [1, 1] }],
        },
      ],
      PerFrameFunctionalGroupsSequence: zs.map((z) => ({
        PlanePositionSequence: [{ ImagePositionPatient: [0, 0, z] }],
        SegmentIdentificationSequence: [{ ReferencedSegmentNumber: 3 }],
      })),
      PixelData: Buffer.from(pixels.map(Math.round)),
    });
    const [made] = (await surfaces(written('seg.dcm', seg))).surfaces;
    expect([made.label, made.name, made.colour]).toEqual([3, 'Lesion', '#ff0000']);
    expect(meanError(made, small)).toBeLessThan(0.06);
  });
});

describe('a mesh', () => {
  const corners = 'v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\n';
  test('becomes a surface if it is closed', async () => {
    const [made] = (await surfaces(written('wedge.obj', `${corners}f 2 3 4\n`))).surfaces;
    expect([made.name, ...expectSound(made.mesh)]).toEqual(['wedge', 1, 0]);
    let count = 0;
    forEachEnclosedRun(made.mesh, GRID, (first, last) => (count += last - first + 1));
    expect([count, made.volumeMm3]).toEqual([120, expect.closeTo(9 ** 3 / 6, 0)]);
  });

  test('is refused with the place where it is open or crosses itself', async () => {
    await expect(surfaces(written('open.obj', corners))).rejects.toThrow(
      /is open: 3 sides.*near (9, 0, 0|0, 9, 0|0, 0, 9)/,
    );
    const second = 'v 1 1 1\nv 20 1 1\nv 1 20 1\nv 1 1 20\nf 5 7 6\nf 5 6 8\nf 5 8 7\nf 6 7 8\n';
    await expect(surfaces(written('crossed.obj', `${corners}f 2 3 4\n${second}`))).rejects.toThrow(
      /crosses itself near \d/,
    );
  });
});

test('{name} and {label} give each surface a file of its own, whatever it is called', () => {
  const parts = ['../up', 'Liver', 'liver', 'CON', '$& {label}'].map((name, at) => ({
    name,
    label: at === 1 ? '1' : undefined,
  }));
  const pathsOf = (path) => filesOfParts(path, parts).map((file) => file.path);
  expect(pathsOf('out/{name}.stl')).toEqual(
    ['_._up', 'Liver', 'liver-2', 'CON_', '$& {label}'].map((name) => `out/${name}.stl`),
  );
  expect(pathsOf('{label}.stl')).toEqual(['2.stl', '1.stl', '3.stl', '4.stl', '5.stl']);
  expect(() => pathsOf('{name}/a.stl')).toThrow(/only in the file's own name/);
});

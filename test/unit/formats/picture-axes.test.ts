import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openScan } from '../../../src-core/formats/open-scan';
import { alongAxes, expectField, expectPlacement, field, folderMaker } from './support/known-field';
import { omePixels, omeXml, plane, tiff } from './support/tiff-writer';

const folderOf = folderMaker();
const raised = (by) => (i, j, k) => field(i, j, k) + by;
const upTo = (count) => Array.from({ length: count }, (_, k) => k);
const pairs = (outer, inner) => upTo(outer).flatMap((a) => upTo(inner).map((b) => [a, b]));
const described = (pages, ...descriptions) => join(folderOf({ 'a.tif': tiff(pages, { descriptions }) }), 'a.tif');

/** Volume n is the known field raised by n. */
async function expectVolumes(path, count) {
  const { series } = await openScan(path);
  expect(series).toHaveLength(count);
  for (const [n, { id }] of series.entries()) expectField(await openScan(path, { series: id }), raised(n));
}

describe("one TIFF's description", () => {
  const slicesLast = pairs(2, 3).map(([n, k]) => plane(k, n));
  const slicesFirst = pairs(3, 2).map(([k, n]) => plane(k, n));
  const byPlane = pairs(2, 3).map(([c, z]) => `<TiffData IFD="${5 - 3 * c - z}" FirstC="${c}" FirstZ="${z}"/>`);

  test.each([
    ["tifffile's ZCYX", slicesFirst, ['{"shape": [3, 2, 17, 19], "axes": "ZCYX"}']],
    ["tifffile's TZCYXS", slicesLast, ['{"shape": [2, 3, 1, 17, 19, 1], "axes": "TZCYXS"}']],
    ["tifffile's unnamed axes", slicesLast, ['{"shape": [2, 3, 17, 19]}']],
    ["tifffile's two arrays", slicesLast, ['{"shape": [3, 17, 19]}', '', '', 'shape=(3,17,19)']],
    ["ImageJ's channels with no count of slices", slicesFirst, ['ImageJ=1.5\nimages=6\nchannels=2']],
    ["ImageJ's other order", slicesLast, ['ImageJ=1.5\nimages=6\nchannels=2\nslices=3\norder=zct']],
    ["OME's order", slicesFirst, [omeXml(omePixels('DimensionOrder="XYTZC" SizeZ="3" SizeT="2"', '<TiffData/>'))]],
    ["OME's planes", slicesLast.toReversed(), [omeXml(omePixels('SizeZ="3" SizeC="2"', byPlane.join('')))]],
    ["OME's two images", slicesLast, [omeXml(omePixels('SizeZ="3"').repeat(2))]],
  ])('sorts its pages by %s', (_, pages, descriptions) => expectVolumes(described(pages, ...descriptions), 2));

  test('leaves pages that were written one by one as a stack', () =>
    expectVolumes(
      described(
        upTo(3).map((k) => plane(k)),
        ...Array(3).fill('{"shape": [17, 19]}'),
      ),
      1,
    ));

  test('keeps its order where the recording stopped early', async () => {
    const path = described(slicesFirst.slice(0, 5), 'ImageJ=1.5\nimages=6\nchannels=2\nslices=3');
    expectField(await openScan(path));
    expect((await openScan(path, { series: '2' })).warnings.join()).toMatch(/lacks 1 slice of the 3/);
  });

  test('does not make slices of a few channels, and says so where it makes them of times', async () => {
    const pages = upTo(3).map((k) => plane(k));
    expect((await openScan(described(pages, 'ImageJ=1.5\nimages=3\nchannels=3'))).volume.size).toEqual([19, 17, 1]);
    const timed = await openScan(described(pages, 'ImageJ=1.5\nimages=3\nframes=3'));
    expectField(timed);
    expect(timed.warnings.join()).toMatch(/states time points and no slices/);
  });

  test.each([
    ['ImageJ=1.5\nimages=3\nunit=inch', 300, alongAxes()],
    ['ImageJ=1.5\nimages=3\nunit=cm', 28.346, alongAxes()],
    [omeXml(omePixels('SizeZ="3" PhysicalSizeX="352.778" PhysicalSizeY="352.778"')), 1, alongAxes()],
    ['ImageJ=1.5\nimages=3\nunit=inch\nspacing=0.02', 100, alongAxes(0.254, 0.254, 0.508)],
  ])('gives no spacing that is a resolution for print: %s', async (description, perUnit, placement) => {
    const file = tiff(
      upTo(3).map((k) => plane(k)),
      { descriptions: [description], perUnit },
    );
    expectPlacement(await openScan(folderOf({ 'a.tif': file })), placement);
  });
});

describe('a set of OME files', () => {
  const nameOf = (c, z) => `${'qp'[c]}${7 - z}.ome.tif`;
  const planes = pairs(2, 3).map(
    ([c, z]) => `<TiffData FirstC="${c}" FirstZ="${z}"><UUID FileName="${nameOf(c, z)}">${c}${z}</UUID></TiffData>`,
  );
  const whole = omePixels('SizeZ="3" SizeC="2" PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4"', planes.join(''));
  const setOf = (inner) =>
    Object.fromEntries(
      pairs(2, 3).map(([c, z]) => [nameOf(c, z), tiff([plane(z, c)], { descriptions: [omeXml(inner, `${c}${z}`)] })]),
    );

  test.each([
    ['each', setOf(whole)],
    ['a companion', { ...setOf('<BinaryOnly MetadataFile="a.companion.ome"/>'), 'a.companion.ome': omeXml(whole) }],
  ])('is one scan for each channel, as %s describes it', async (_, files) => {
    const folder = folderOf(files);
    await expectVolumes(folder, 2);
    const named = await openScan(join(folder, nameOf(1, 1)));
    expectField(named, raised(1));
    expectPlacement(named, alongAxes(0.002, 0.003, 0.004));
  });

  test('keeps the place of a missing file', async () => {
    const files = setOf(whole);
    delete files[nameOf(0, 1)];
    const scan = await openScan(join(folderOf(files), nameOf(0, 0)));
    expectField(scan);
    expect(scan.warnings.join()).toMatch(/lacks 1 slice/);
  });
});

describe('the numbers in names', () => {
  const named = (count, nameAt) =>
    folderOf(Object.fromEntries(pairs(count, 3).map(([n, k]) => [`${nameAt(n, k)}.tif`, tiff([plane(k, n)])])));

  test.each([
    ['t and z', 5, (t, z) => `cell_t${t}_z${z}`],
    ['z and t in capitals', 5, (t, z) => `cellZ${z}T${t}`],
    ['t and an unnamed number', 5, (t, z) => `cell_${z}_time${t}`],
    ['a running number beside them', 5, (t, z) => `${3 * t + z}_t${t}_z${z}`],
    ['a channel and a running number', 2, (c, z) => `img${2 * z + c}_ch${c}`],
    ['two numbers with a point between', 2, (n, z) => `s${n + 1}.${z + 9}`],
    ['a hyphen in one run and none in the other', 2, (n, z) => `a${n ? '' : '-'}${z + 1}`],
    ['decimals', 1, (_, z) => `pos_${['9.5', '10', '10.5'][z]}`],
    ['rounded decimals', 1, (_, z) => `z${['0.33', '0.67', '1.00'][z]}`],
    ['signs', 1, (_, z) => `z${z - 1}`],
    ['only negative numbers', 1, (_, z) => `z_${(z - 9) / 2}`],
    ['hyphens that are no signs', 1, (_, z) => `scan-2020-01-${z + 9}`],
  ])('order the slices: %s', (_, count, nameAt) => expectVolumes(named(count, nameAt), count));

  test('warn where they count times alone', async () => {
    expect((await openScan(named(1, (_, t) => `cell_t${t}`))).warnings.join()).toMatch(/time points and no slices/);
  });

  test.each(['channels', 'frames'])('stack files that each hold the %s of one slice', (axis) => {
    const fileAt = (k) => tiff([plane(k), plane(k, 1)], { descriptions: [`ImageJ=1.5\nimages=2\n${axis}=2`] });
    return expectVolumes(folderOf(Object.fromEntries(upTo(3).map((k) => [`z${k}.tif`, fileAt(k)]))), 2);
  });
});

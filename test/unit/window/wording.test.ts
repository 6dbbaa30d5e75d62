import { expect, test } from 'vitest';
import { hasAnatomy } from '../../../renderer/contrast/scan-kind';
import { firstWindow, windowPresets } from '../../../renderer/contrast/window-presets';
import { formatVolume } from '../../../renderer/format';
import { groupWarnings } from '../../../renderer/panels/grouped-warnings';
import { estimateHistogram } from '../../../src-core/host/viewer/histogram';
import { inWindowWords } from '../../../src-core/host/window-wording';
import { affineFromAxes } from '../../../src-core/volume/affine';
import { centredGrid, scanSolid } from '../../../src-core/volume/phantom';
import { ball } from '../../../src-core/volume/solids';

test.each([
  ['Give the true spacing (--spacing X,Y,Z).', 'Give the true spacing.'],
  ['Open a part of it (--crop) or a coarser copy (--downsample).', 'Open a part of it or a coarser copy.'],
  [
    'For raw voxels, give --size X,Y,Z and --type, or name it.',
    'For raw voxels, enter the size and the type, or name it.',
  ],
  ['Check --size and --type, or give --skip-bytes 12 if so.', 'Check the size and the type, or skip 12 bytes if so.'],
  ['Give --type if that is wrong.', 'Give the type if that is wrong.'],
  ['/scans/old --copy.nii and /a/--b are damaged.', '/scans/old --copy.nii and /a/--b are damaged.'],
])('the window names no flag in "%s"', (message, shown) => {
  expect(inWindowWords(message)).toBe(shown);
});

test('a warning that comes again after continuing is listed once, with its distinct places and no coordinates', () => {
  const at = (step, positionMm) => ({
    step,
    events: [
      { kind: 'border', positionMm, message: `It reaches the border near ${positionMm} at step ${step}, and stops.` },
    ],
  });
  const steps = [at(3, [1.5, -2, 0]), at(9, [1.6, -2, 0]), at(12, [-30, 4, 0])];
  const warnings = [...steps.map(({ events }) => events[0].message), 'Two pores were dropped.'];
  expect(groupWarnings({ steps, warnings }, 2)).toEqual([
    { text: 'It reaches the border, and stops.', places: [3, 12].map((step) => expect.objectContaining({ step })) },
    { text: 'Two pores were dropped.', places: [] },
  ]);
});

test('volumes are in the unit that suits them', () => {
  expect([
    formatVolume(57257, true),
    formatVolume(57257, false),
    formatVolume(67, true),
    formatVolume(5e-7, false),
  ]).toEqual(['57.3 mL', '57.3 cm³', '67 mm³', '500 µm³']);
});

function summaryOf(outside, inside, modality?, originMm = [0, 0, 0]) {
  const volume = scanSolid(ball([0, 0, 0], 9), centredGrid([24, 24, 24]), { outside, inside, noise: 0.01 });
  const grid = { size: volume.size, affine: affineFromAxes([1, 0, 0], [0, 1, 0], [0, 0, 1], originMm) };
  return {
    grid,
    format: 'NIfTI',
    histogram: estimateHistogram(volume),
    seriesId: '1',
    series: [{ id: '1', modality }],
  };
}

test('the first contrast, the presets and the directions suit the kind of scan', () => {
  const [body, part, pet] = [summaryOf(-1000, 40), summaryOf(10, 200), summaryOf(0.5, 8, 'PT')];
  expect(hasAnatomy(summaryOf(10, 200, undefined, [-12, -12, -12])), 'a centred part').toBe(false);
  expect(firstWindow(body)).toEqual({ width: 400, level: 40 });
  expect(firstWindow(summaryOf(-1000, 1500)).width, 'a dry bone').toBeGreaterThan(2400);
  expect(firstWindow(pet).level).toBe(firstWindow(pet).width / 2);
  expect([body, part, pet, summaryOf(0, 900, 'MR')].map((each) => 'Lung' in windowPresets(each))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect([body, part, pet, summaryOf(10, 200, undefined, [-90, -120, 30])].map(hasAnatomy)).toEqual([
    true,
    false,
    true,
    true,
  ]);
});

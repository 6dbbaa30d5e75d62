// `npm run bench:inspection`: the errors of each analysis on simulated parts whose true figures are known, in voxels.
import { rotationAbout } from '../../src-core/inspection/deviation/icp';
import { Inspector } from '../../src-core/pipeline/inspection/inspector';
import { segmentVolume } from '../../src-core/pipeline/segment';
import { applyAffine, invertAffine } from '../../src-core/volume/affine';
import { centredGrid } from '../../src-core/volume/phantom';
import { seededRandom } from '../../src-core/volume/random';
import { ball, box, capsule, union, without } from '../../src-core/volume/solids';
import { distance } from '../../src-core/volume/vec3';
import { boxMesh } from '../support/inspected-part';
import { simulateCt } from '../support/simulated-ct';

const SCANNERS = {
  'Noise 3%': { noise: 0.03 },
  'Noise 6%, shading 30%': { noise: 0.06, shading: 0.3 },
  'Blur 1 voxel': { noise: 0.02, blur: 1 },
};
const worst = (errors) => errors.reduce((most, error) => (Math.abs(error) > Math.abs(most) ? error : most));
const signed = (value, digits = 2) => `${value < 0 ? '' : '+'}${value.toFixed(digits)}`;

function errorsUnder(scanner, seed) {
  const random = seededRandom(seed);
  const pose = rotationAbout([random(), random(), random()], [3 * random(), 3 * random(), 3 * random()]);
  const [placed, back] = [(point) => applyAffine(pose, point), invertAffine(pose)];
  function inspect(solid, seedMm, request) {
    const volume = simulateCt((point) => solid(applyAffine(back, point)), centredGrid([76, 76, 76]), {
      ...scanner,
      seed,
    });
    const { region } = segmentVolume(volume, { seedsMm: [placed(seedMm)] });
    return new Inspector({ volume, spacingAssumed: false }, region).run(request).figures;
  }

  const { thickness } = inspect(without(ball([0, 0, 0], 24), ball([3, 0, 0], 16)), [-19, 0, 0], { thickness: {} });

  const truths = Array.from({ length: 18 }, (_, at) => ({
    centre: [at % 3, Math.floor(at / 3) % 3, Math.floor(at / 9) + 0.5].map((cell) => 13 * (cell - 1) + random() - 0.5),
    radius: 3.5 ** (at / 17),
  }));
  const voids = union(truths.map(({ centre, radius }) => ball(centre, radius)));
  const { pores } = inspect(without(box([0, 0, 0], [21, 21, 15]), voids), [6.5, 6.5, 0], { pores: true });
  const volumeOf = ({ radius }) => (4 / 3) * Math.PI * radius ** 3;
  const foundAt = ({ centre }) => pores.list.find(({ centreMm }) => distance(centreMm, placed(centre)) < 1);
  const found = truths.filter(foundAt);

  const plate = without(
    union([box([0, 0, -6], [22, 16, 7]), ball([-9, 0, 10], 10)]),
    capsule([11, 0, -30], [11, 0, 30], 6),
  );
  const picks = [['sphere', [-9, 0, 20]], ['cylinder', [17, 0, -6]], ['plane', [0, 16, -6]], ['plane', [0, -16, -6]]]; // prettier-ignore
  const { gauges, gaugeRelations } = inspect(plate, [-8, 0, -6], {
    gauges: picks.map(([kind, point]) => ({ kind, pointMm: placed(point) })),
  });

  const block = box([0, 0, 0], [24, 17, 10]);
  const swollen = (point) =>
    block(point) - 1.5 * Math.exp(-((point[0] - 8) ** 2 + (point[1] - 4) ** 2) / 50) * Number(point[2] > 0);
  const { deviation } = inspect(swollen, [0, 0, 0], { deviation: { nominal: { mesh: boxMesh([48, 34, 20]) } } });
  const middle = applyAffine(Float64Array.from(deviation.nominalToScan.flat()), [24, 17, 10]);

  return {
    'Thinnest wall, 5 voxels': signed(thickness.minMm - 5),
    'Thickest wall, 11 voxels': signed(thickness.maxMm - 11),
    'Pores found of 18, 2 to 7 voxels across': found.length,
    'False pores and inclusions': pores.list.length + pores.inclusions.length - found.length,
    'Limit of detection': pores.detectionLimitMm.toFixed(1),
    'Worst pore volume, from 4 voxels across': `${signed(100 * worst(found.filter(({ radius }) => radius >= 2).map((pore) => foundAt(pore).volumeMm3 / volumeOf(pore) - 1)), 1)}%`,
    'Porosity, as a share of itself': `${signed(100 * ((pores.porosity * 42 * 42 * 30) / truths.reduce((sum, pore) => sum + volumeOf(pore), 0) - 1), 1)}%`,
    'Sphere, 20 voxels across': signed(gauges[0].diameterMm - 20, 3),
    'Bore, 12 voxels across': signed(gauges[1].diameterMm - 12, 3),
    'Two planes, 32 voxels apart': signed(gaugeRelations.at(-1).distanceMm - 32, 3),
    'Largest form error of these perfect faces': Math.max(...gauges.map(({ formMm }) => formMm)).toFixed(2),
    'Swelling of 1.5 voxels': signed(deviation.maxMm - 1.5),
    'Position of the aligned nominal': distance(middle, placed([0, 0, 0])).toFixed(3),
  };
}

const columns = Object.values(SCANNERS).map((scanner, at) => errorsUnder(scanner, at + 1));
const lines = [
  ['Figure', ...Object.keys(SCANNERS)],
  ['---', ...columns.map(() => '---:')],
  ...Object.keys(columns[0]).map((figure) => [figure, ...columns.map((column) => column[figure])]),
];
console.log(lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'));

import type { TriangleMesh } from '../../mesh/types';
import { centredGrid, scanSolid } from '../../volume/phantom';
import { ball, box, capsule, torus, union, without } from '../../volume/solids';
import type { Vec3 } from '../../volume/vec3';
import type { Volume } from '../../volume/volume';
import { casting, CASTING_SEED, nominalCasting } from './casting';
import { room } from './room';

export interface Sample {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  /** It stands for a patient, so its directions have a patient's names. */
  readonly anatomical?: boolean;
  readonly seedMm: Vec3;
  create(): Volume;
  /** The part as it was drawn, to compare the scan with. */
  createNominal?(): TriangleMesh;
}

/** A tube through the points, with the given radius along each stretch. */
const tube = (points: Vec3[], radii: number[]) =>
  radii.map((radius, at) => capsule(points[at], points[at + 1], radius));

function aneurysm(): Volume {
  const fork: Vec3 = [0, 0, -4];
  // prettier-ignore
  const vessels = [
    ...tube([[3, 5, -31], [-1, 1, -18], fork], [5.5, 5]),
    ...tube([fork, [13, 1, 5], [22, -4, 16], [25, -3, 29]], [4.2, 3.6, 3]),
    ...tube([fork, [-13, -1, 4], [-23, 4, 13], [-27, 8, 27]], [4.2, 3.4, 2.8]),
    ...tube([[13, 1, 5], [24, 10, 1], [32, 15, -8]], [2.6, 2.2]),
    ...tube([[-13, -1, 4], [-23, -11, -1], [-30, -15, -11]], [2.5, 2.1]),
  ];
  const sac = [capsule(fork, [0, -1, 8], 4.5), ball([0, -2, 13], 10), ball([4, -8, 20], 4)];
  return scanSolid(union([...vessels, ...sac], 3), centredGrid([96, 64, 88], [0.9, 0.9, 0.9]), {
    outside: 40,
    inside: 420,
    noise: 0.05,
    shading: 0.1,
  });
}

function bracket(): Volume {
  const body = union(
    [box([0, 0, -12], [30, 15, 3.5]), capsule([0, 0, -9], [0, 0, 6], 9), torus([0, 0, 6], 12, 3.5)],
    4,
  );
  const holes = union([
    ...[-22, 22].map((x) => capsule([x, 0, -30], [x, 0, -6], 4)),
    capsule([0, 0, -30], [0, 0, 30], 4),
  ]);
  const part = without(without(body, holes), box([0, 0, -25], [40, 30, 9.5]));
  return scanSolid(part, centredGrid([88, 52, 56], [0.8, 0.8, 0.8]), { outside: 200, inside: 3200 });
}

function chambers(): Volume {
  const solid = union([ball([14, 0, 0], 12), capsule([14, 0, 0], [-16, 0, 0], 5), ball([-17, 0, 0], 10)], 2);
  return scanSolid(solid, centredGrid([68, 40, 40]));
}

/** Generated scans, each with a seed that is ready to run. */
export const SAMPLES: readonly Sample[] = [
  {
    id: 'aneurysm',
    name: 'Aneurysm',
    anatomical: true,
    description: 'A sac on a branching artery, as in CT angiography',
    seedMm: [0, -2, 13],
    create: aneurysm,
  },
  {
    id: 'bracket',
    name: 'Bracket',
    description: 'A cast part with three bores, as in industrial CT',
    seedMm: [12, 0, -12],
    create: bracket,
  },
  {
    id: 'casting',
    name: 'Casting',
    description: 'With pores, and its nominal mesh: measure it in Inspect',
    seedMm: CASTING_SEED,
    create: casting,
    createNominal: nominalCasting,
  },
  {
    id: 'chambers',
    name: 'Two chambers',
    description: 'Joined by a passage: rewind, and close it with a barrier',
    seedMm: [14, 0, 0],
    create: chambers,
  },
  {
    id: 'room',
    name: 'Room',
    description: 'A point cloud with obstacles: plan a path in Tools',
    seedMm: [-1300, -700, 1300],
    create: room,
  },
];

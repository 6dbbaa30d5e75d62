import { fitConvex } from '../../../src-core/models/convex/fit-convex';
import { ellipsoidTop, scatter } from '../../support/points';
import { timed, type Section } from '../section';

export const convex: Section = {
  title: 'Convex fit',
  method:
    "A bicubic patch through noisy points on an ellipsoid. The first row is the size of the example in Jüttler's paper.",
  cases: [51, 1000].map((count) => async () => {
    const points = scatter(ellipsoidTop, count, 0.06);
    return [{ Points: count, ...(await timed(() => fitConvex(points))).cost }];
  }),
};

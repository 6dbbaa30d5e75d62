import type { ResultOf } from '../../../src-core/host/protocol/requests';
import { scale, type Vec3 } from '../../../src-core/volume/vec3';
import { colourByValue, DIVERGING } from '../../figures/colours';
import type { Figure } from '../../figures/figure';
import { extentOf } from '../../views/scan-extent';

export type Fitted = NonNullable<ResultOf<'convex.fit'>['fitted']>;

export const COLOURINGS = ['Curvature', 'Residuals'] as const;
export const PAINT_COLOUR = '#6cc5a1';

/** Between the middles of the two patches, in radii of the ball around one. */
const APART = 1.7;
/** The share of a patch whose curvature the colours span; the rest is at corners that no point holds. */
const SPANNED_SHARE = 0.9;

/** One scale for both patches, with zero in the middle, so that blue is always a saddle. */
export function colourCurvatures({ patch, unconstrained, shape }: Fitted, curvatures: ArrayLike<number>) {
  const sizes = (shape === 'convex' ? patch : unconstrained).gaussianCurvatures.map(Math.abs).sort();
  const limit = 1.5 * sizes[Math.floor(SPANNED_SHARE * sizes.length)];
  return colourByValue('Gaussian curvature, 1/mm²', curvatures, [-limit, limit], DIVERGING);
}

/** Where the unconstrained patch stands, from the convex one, for a viewer with this right hand. */
export const besideOffset = ({ patch }: Fitted, right: Vec3): Vec3 =>
  scale(right, APART * extentOf([patch.positionsMm]).radiusMm);

/** The convex patch in its place, and the unconstrained one at an offset, each with the points. */
export function fitFigures(fitted: Fitted, colouring: (typeof COLOURINGS)[number], offsetMm?: Vec3): Figure[] {
  const limit = fitted.patch.largestResidualMm;
  const copies = [
    { patch: fitted.patch, name: fitted.shape === 'convex' ? 'Convex' : 'Best plane', offset: [0, 0, 0] },
    ...(offsetMm ? [{ patch: fitted.unconstrained, name: 'Unconstrained', offset: offsetMm }] : []),
  ];
  return copies.flatMap(({ patch, name, offset }, copy): Figure[] => {
    const moved = (positions: Float32Array) => positions.map((value, at) => value + offset[at % 3]);
    const [positionsMm, onSlices] = [moved(patch.positionsMm), copy === 0];
    const byResidual = colouring === 'Residuals';
    const { vertexColours, legend } = byResidual
      ? colourByValue('Residual, mm', patch.residualsMm, [-limit, limit], DIVERGING)
      : colourCurvatures(fitted, patch.curvatureOfVertex);
    const mesh = { kind: 'mesh', positionsMm, triangles: patch.triangles, colour: PAINT_COLOUR, onSlices } as const;
    const points = { kind: 'points', positionsMm: moved(fitted.pointsMm), colour: '#20242b', onSlices } as const;
    const { centreMm } = extentOf([positionsMm]);
    return [
      byResidual ? { ...mesh, opacity: 0.35 } : { ...mesh, vertexColours },
      byResidual ? { ...points, vertexColours, sizePx: 5 } : { ...points, sizePx: 2 },
      {
        kind: 'sketch',
        draw(pen) {
          if (copy === 0) pen.legend(legend);
          if (offsetMm && !pen.inSlice) pen.label(centreMm, name, '#ffffff');
        },
      },
    ];
  });
}

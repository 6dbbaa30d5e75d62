import { distance, dot, cross, length, subtract, type Vec3 } from '../../src-core/volume/vec3';
import { formatNumber } from '../format';
import { snapToSurface } from '../pointer/snap';
import { useDocumentStore } from '../stores/document';
import { useScanStore } from '../stores/scan';
import type { Pen } from './pen';
import { midpoint } from './shapes';
import { useFigures } from './store';

export const MEASUREMENT_COLOUR = '#8fdcff';

export function measurementText([a, b, c]: readonly Vec3[]): string {
  if (!c) return `${formatNumber(distance(a, b))} mm${useScanStore().summary?.spacingAssumed ? ' (assumed)' : ''}`;
  const [first, second] = [subtract(a, b), subtract(c, b)];
  return `${((Math.atan2(length(cross(first, second)), dot(first, second)) * 180) / Math.PI).toFixed(1)}°`;
}

/** A slice shows a measurement that has a point in it, dashed if it leaves the slice. */
export function drawMeasurement(pen: Pen, pointsMm: readonly Vec3[]): void {
  if (pointsMm.length < 2 || !pointsMm.some(pen.projection.holds)) return;
  pen.line(pointsMm, MEASUREMENT_COLOUR, { dashed: !pointsMm.every(pen.projection.holds) });
  const anchor = pointsMm.length === 2 ? midpoint(pointsMm[0], pointsMm[1]) : pointsMm[1];
  pen.label(anchor, measurementText(pointsMm), MEASUREMENT_COLOUR);
}

export function removeMeasurement(id: string): void {
  useDocumentStore().edit('Delete measurement', ({ measurements }) => ({
    measurements: measurements.filter((each) => each.id !== id),
  }));
}

export function useMeasurementSketch(): void {
  const document = useDocumentStore();

  function draw(pen: Pen): void {
    for (const [at, { id, pointsMm }] of document.content.measurements.entries()) {
      drawMeasurement(pen, pointsMm);
      for (const [point, positionMm] of pointsMm.entries()) {
        const move = (to: Vec3) =>
          document.edit('Move measurement', ({ measurements }) => ({
            measurements: measurements.with(at, {
              id,
              pointsMm: pointsMm.with(point, snapToSurface(to, pen.projection)),
            }),
          }));
        pen.handle({
          positionMm,
          move,
          shape: 'square',
          colour: MEASUREMENT_COLOUR,
          remove: () => removeMeasurement(id),
        });
      }
    }
  }
  useFigures(() => [{ kind: 'sketch', draw }]);
}

import { writeVolume } from '../../src-core/formats/write-volume';
import { centredGrid, scanSolid } from '../../src-core/volume/phantom';
import { ball } from '../../src-core/volume/solids';

/** Writes a small scan of a ball about the origin, and returns the ball's volume. */
export function writeBallScan(path: string, radiusMm = 7): number {
  writeVolume(path, scanSolid(ball([0, 0, 0], radiusMm), centredGrid([24, 24, 24])));
  return (4 / 3) * Math.PI * radiusMm ** 3;
}

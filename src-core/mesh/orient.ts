import { cross, dot, pointAt, scale, add, subtract, type Vec3 } from '../volume/vec3';
import type { TriangleMesh } from './types';
import { sideTwins } from './weld';

export interface Oriented {
  readonly mesh: TriangleMesh;
  /** How many triangles were turned over. */
  readonly turned: number;
  /** Whether no side lacks a second triangle. */
  readonly closed: boolean;
}

function signedVolume({ positionsMm, triangles }: TriangleMesh, isTurned: Uint8Array): number {
  let sum: Vec3 = [0, 0, 0];
  for (let vertex = 0; vertex < positionsMm.length / 3; vertex++) sum = add(sum, pointAt(positionsMm, vertex));
  const centre = scale(sum, 3 / positionsMm.length);
  const spoke = (corner: number) => subtract(pointAt(positionsMm, triangles[corner]), centre);
  return isTurned.reduce(
    (volume, turned, t) =>
      volume + ((turned ? -1 : 1) * dot(spoke(3 * t), cross(spoke(3 * t + 1), spoke(3 * t + 2)))) / 6,
    0,
  );
}

/** Winds each connected piece of a welded mesh as most of its triangles are wound, and turns a closed mesh right side out. */
export function orientOutward(mesh: TriangleMesh): Oriented {
  const { triangles } = mesh;
  const twins = sideTwins(mesh);
  const [isTurned, isSeen] = [new Uint8Array(triangles.length / 3), new Uint8Array(triangles.length / 3)];
  for (let seed = 0; seed < isSeen.length; seed++) {
    if (isSeen[seed]) continue;
    const piece = [seed];
    isSeen[seed] = 1;
    let turnedHere = 0;
    for (const triangle of piece) {
      turnedHere += isTurned[triangle];
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const other = Math.floor(twins[corner] / 3);
        if (other < 0 || isSeen[other]) continue;
        isSeen[other] = 1;
        isTurned[other] = isTurned[triangle] ^ Number(triangles[twins[corner]] === triangles[corner]);
        piece.push(other);
      }
    }
    if (2 * turnedHere > piece.length) for (const triangle of piece) isTurned[triangle] ^= 1;
  }
  const closed = !twins.includes(-1);
  // A few cracks leave the sign of the volume alone, but a single sheet has no inside to go by.
  const isNearlyClosed = twins.filter((twin) => twin === -1).length <= twins.length / 1000;
  const allTurned = Number(isNearlyClosed && signedVolume(mesh, isTurned) < 0);
  const wound = triangles.slice();
  let turned = 0;
  isTurned.forEach((own, t) => {
    if (own === allTurned) return;
    [wound[3 * t + 1], wound[3 * t + 2]] = [wound[3 * t + 2], wound[3 * t + 1]];
    turned++;
  });
  return { mesh: { positionsMm: mesh.positionsMm, triangles: wound }, turned, closed };
}

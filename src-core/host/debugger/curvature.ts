import type { DisplayMesh } from '../protocol/evolution';

/**
 * The mean curvature at each vertex in 1/mm, positive where the surface bulges. Along an edge e the normal turns by dn,
 * and dn·e / e·e is the normal curvature in that direction (Rusinkiewicz 2004); its mean over directions is the mean
 * curvature. Exact on a sphere.
 */
export function meanCurvatures({ positionsMm, normals, triangles }: DisplayMesh): Float32Array {
  const sums = new Float32Array(positionsMm.length / 3);
  const counts = new Uint16Array(sums.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const from = triangles[corner];
    const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    let turn = 0;
    let squared = 0;
    for (let x = 0; x < 3; x++) {
      const along = positionsMm[3 * to + x] - positionsMm[3 * from + x];
      turn += along * (normals[3 * to + x] - normals[3 * from + x]);
      squared += along * along;
    }
    if (squared === 0) continue;
    sums[from] += turn / squared;
    counts[from]++;
  }
  return sums.map((sum, vertex) => sum / (counts[vertex] || 1));
}

import { allocate, Block, countUp, Ints, mark, minusOnes, release, results } from '../../kernels/assembly/arrays';

export function nextCorner(corner: i32): i32 {
  return u32(corner) % 3 == 2 ? corner - 2 : corner + 1;
}

export function previousCorner(corner: i32): i32 {
  return u32(corner) % 3 == 0 ? corner + 2 : corner - 1;
}

function rootOf(parents: Ints, vertex: i32): i32 {
  while (parents[vertex] != vertex) {
    parents[vertex] = parents[parents[vertex]];
    vertex = parents[vertex];
  }
  return vertex;
}

/** Gives each vertex's connected piece, numbered in the order of the faces or -1 if it is unused, and their count. */
export function labelShells(faces: Ints, sides: i32, vertexCount: i32): Block<usize> {
  const count = faces.length;
  const shellOfVertex = minusOnes(vertexCount);
  const top = mark();
  const parents = countUp(vertexCount);
  for (let at = 0; at < count; at += sides) {
    let root = rootOf(parents, faces[at]);
    for (let corner = 1; corner < sides; corner++) {
      const other = rootOf(parents, faces[at + corner]);
      parents[max(root, other)] = min(root, other);
      root = min(root, other);
    }
  }
  let shells = 0;
  for (let at = 0; at < count; at++) {
    if (shellOfVertex[faces[at]] >= 0) continue;
    const root = rootOf(parents, faces[at]);
    if (shellOfVertex[root] < 0) shellOfVertex[root] = shells++;
    shellOfVertex[faces[at]] = shellOfVertex[root];
  }
  release(top);
  return results(shellOfVertex.address, shells);
}

/** Chains the corners at each vertex: they are last[v], earlier[last[v]] and so on, until -1. Gives `last`. */
export function chainCorners(triangles: Ints, vertexCount: i32, earlier: Ints): Ints {
  const last = minusOnes(vertexCount);
  const count = triangles.length;
  for (let corner = 0; corner < count; corner++) {
    earlier[corner] = last[triangles[corner]];
    last[triangles[corner]] = corner;
  }
  return last;
}

/** Gives the number of vertices in use, and the number of those whose triangles form one closed fan. */
export function countFans(triangles: Ints, vertexCount: i32): Block<usize> {
  const earlier = allocate<i32>(triangles.length);
  const last = chainCorners(triangles, vertexCount, earlier);
  const following = minusOnes(vertexCount);
  let used = 0;
  let fans = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    if (last[vertex] < 0) continue;
    used++;
    let valence = 0;
    for (let corner = last[vertex]; corner >= 0; corner = earlier[corner], valence++) {
      following[triangles[nextCorner(corner)]] = triangles[previousCorner(corner)];
    }
    // One fan is a single cycle through all the neighbours. Walking it also clears it for the next vertex.
    const first = triangles[nextCorner(last[vertex])];
    let neighbour = first;
    let walked = 0;
    for (; following[neighbour] >= 0 && neighbour != vertex; walked++) {
      const next = following[neighbour];
      following[neighbour] = -1;
      neighbour = next;
    }
    fans += i32(valence >= 3 && walked == valence && neighbour == first);
  }
  return results(used, fans);
}

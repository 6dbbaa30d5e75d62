import { Floats, Vectors } from '../../../kernels/assembly/arrays';
import { add, cross, dot, normalize } from '../../../kernels/assembly/vectors';
import { allocate, createBlock } from './memory';
import { patches, points } from './mesh';
import { blend, cubicSlopes, cubicValues, length, TINY } from './lanes';

const net = createBlock<v128>(16);

function column(weights: v128, j: i32): v128 {
  return blend(weights, net[j], net[j + 4], net[j + 8], net[j + 12]);
}

/** A patch's frame on a square grid of parameters, to tell how near it is to folding. Node (i, j) is number side i + j. */
@unmanaged
export class Jacobian {
  side: i32;
  meanArea: f32;
  /** The Bernstein polynomials and their derivatives at each parameter. */
  values: Vectors;
  slopes: Vectors;
  alongU: Vectors;
  alongV: Vectors;
  areas: Vectors;
  /** Unit normals averaged over each node's neighbours, which keep their sense across a small fold. */
  normals: Vectors;
  /** Each node's area element seen along its normal, over the mean element: 1 on a parallelogram, 0 at a fold. */
  evenness: Floats;

  /** Returns the least evenness. */
  select(patch: i32): f32 {
    const side = this.side;
    const areas = this.areas;
    for (let slot = 0; slot < 16; slot++) net[slot] = points[patches[16 * patch + slot]];
    let total = TINY;
    for (let i = 0, node = 0; i < side; i++) {
      const values = this.values[i];
      const slopes = this.slopes[i];
      const p0 = column(values, 0);
      const p1 = column(values, 1);
      const p2 = column(values, 2);
      const p3 = column(values, 3);
      const d0 = column(slopes, 0);
      const d1 = column(slopes, 1);
      const d2 = column(slopes, 2);
      const d3 = column(slopes, 3);
      for (let j = 0; j < side; j++, node++) {
        const alongU = blend(this.values[j], d0, d1, d2, d3);
        const alongV = blend(this.slopes[j], p0, p1, p2, p3);
        const area = cross(alongU, alongV);
        this.alongU[node] = alongU;
        this.alongV[node] = alongV;
        areas[node] = area;
        total += length(area);
      }
    }
    this.meanArea = total / <f32>(side * side);
    const perArea: f32 = 1 / this.meanArea;
    let least: f32 = Infinity;
    for (let i = 0, node = 0; i < side; i++) {
      for (let j = 0; j < side; j++, node++) {
        const acrossU = add(areas[i > 0 ? node - side : node], areas[i < side - 1 ? node + side : node]);
        const acrossV = add(areas[j > 0 ? node - 1 : node], areas[j < side - 1 ? node + 1 : node]);
        const normal = normalize(add(areas[node], add(acrossU, acrossV)));
        const evenness = dot(normal, areas[node]) * perArea;
        this.normals[node] = normal;
        this.evenness[node] = evenness;
        if (!(evenness >= least)) least = evenness;
      }
    }
    return least;
  }
}

function createJacobian(side: i32): Jacobian {
  const jacobian = changetype<Jacobian>(allocate(offsetof<Jacobian>()));
  jacobian.side = side;
  jacobian.values = createBlock<v128>(side);
  jacobian.slopes = createBlock<v128>(side);
  jacobian.alongU = createBlock<v128>(side * side);
  jacobian.alongV = createBlock<v128>(side * side);
  jacobian.areas = createBlock<v128>(side * side);
  jacobian.normals = createBlock<v128>(side * side);
  jacobian.evenness = createBlock<f32>(side * side);
  for (let node = 0; node < side; node++) {
    jacobian.values[node] = cubicValues(f32(node) / <f32>(side - 1));
    jacobian.slopes[node] = cubicSlopes(f32(node) / <f32>(side - 1));
  }
  return jacobian;
}

/** The coarse grid has a node for each control point. */
export const coarseJacobian = createJacobian(4);
export const fineJacobian = createJacobian(7);

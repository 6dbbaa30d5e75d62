/** A point of the regular n-gon whose corner i is (cos iθ, sin iθ), with θ = 2π / n. */
export type DomainPoint = readonly [number, number];

export const DEPTH = 5;

export function domainCorner(sides: number, corner: number): DomainPoint {
  const angle = (2 * Math.PI * corner) / sides;
  return [Math.cos(angle), Math.sin(angle)];
}

/**
 * The n barycentric variables of a point: λ_i is proportional to the product of the areas (p, P_j, P_j+1) over all
 * sides j but the two that meet at corner i. Having no quotient of areas, this holds on sides and corners too.
 */
export function barycentric(sides: number, [x, y]: DomainPoint): number[] {
  const areas = Array.from({ length: sides }, (_, side) => {
    const [[ax, ay], [bx, by]] = [domainCorner(sides, side), domainCorner(sides, side + 1)];
    return (ax - x) * (by - y) - (ay - y) * (bx - x);
  });
  const products = areas.map((_, corner) =>
    areas.reduce(
      (product, area, side) => (side === corner || (side + 1) % sides === corner ? product : product * area),
      1,
    ),
  );
  const total = products.reduce((sum, product) => sum + product);
  return products.map((product) => product / total);
}

/** A control point of depth d is named by d corner labels. These are all the names, each at its `positionOf`. */
export function labelLists(sides: number, depth: number): number[][] {
  if (depth === 0) return [[]];
  return Array.from({ length: sides }, (_, last) =>
    labelLists(last + 1, depth - 1).map((list) => [...list, last]),
  ).flat();
}

/** The place of a name in a flat net: Σ C(s_k + k, k + 1) over its sorted labels, the combinatorial number system. */
export function positionOf(labels: readonly number[]): number {
  return labels
    .toSorted((a, b) => a - b)
    .reduce((position, label, k) => {
      let choose = 1;
      for (let factor = 0; factor <= k; factor++) choose = (choose * (label + factor)) / (factor + 1);
      return position + choose;
    }, 0);
}

const reductionTables = new Map<number, Uint32Array[]>();

/** In table d, entry n s + i is the place at depth d + 1 of the name s with the label i added. */
function reductionTablesOf(sides: number): Uint32Array[] {
  const corners = [...Array(sides).keys()];
  const parents = (list: number[]) => corners.map((corner) => positionOf([...list, corner]));
  const tables =
    reductionTables.get(sides) ??
    Array.from({ length: DEPTH }, (_, depth) => Uint32Array.from(labelLists(sides, depth).flatMap(parents)));
  reductionTables.set(sides, tables);
  return tables;
}

/**
 * A point of a depth-5 S-patch by de Casteljau's depth reduction, B_s ← Σ λ_i B_(s + i), down to depth 0.
 * The net holds its control points by `positionOf`, each as `width` numbers.
 */
export function evaluateSPatch(sides: number, net: Float64Array, width: number, point: DomainPoint): Float64Array {
  const lambda = barycentric(sides, point);
  return reductionTablesOf(sides).reduceRight((deeper, parents) => {
    const reduced = new Float64Array((parents.length / sides) * width);
    parents.forEach((parent, entry) => {
      const to = Math.floor(entry / sides) * width;
      const share = lambda[entry % sides];
      for (let at = 0; at < width; at++) reduced[to + at] += share * deeper[parent * width + at];
    });
    return reduced;
  }, net);
}

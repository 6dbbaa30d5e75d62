import { domainCorner, evaluateSPatch, type DomainPoint } from './s-patch';
import { controlToNet } from './sabin-net';

const netMatrices = new Map<number, Float64Array>();

/** The 2n + 1 weights that a point of an n-sided patch gives to the patch's control vector. */
export function weightsAt(valence: number, point: DomainPoint): Float64Array {
  const matrix = netMatrices.get(valence) ?? controlToNet(valence);
  netMatrices.set(valence, matrix);
  return evaluateSPatch(valence, matrix, 2 * valence + 1, point);
}

/**
 * A patch falls into n kites, one in each face around its vertex. Kite i has (s, t) = (0, 0) at the patch's centre and
 * (1, 1) at its corner i; s runs towards w_i-1 and t towards w_i, so that S_s x S_t points out.
 */
export function kiteToDomain(valence: number, kite: number, s: number, t: number): DomainPoint {
  const [before, corner, after] = [-1, 0, 1].map((step) => domainCorner(valence, kite + step));
  const along = (axis: number) => (s * (1 - t) * before[axis] + (s + t) * corner[axis] + t * (1 - s) * after[axis]) / 2;
  return [along(0), along(1)];
}

/** For a valence n, the rows of 2n + 1 weights of kite 0, then those of kite 1, and so on. */
export type LookupTable = (valence: number) => Float64Array;

/** Tabulates rows that are given for kite 0, once for each valence. The other kites' rows are these, turned. */
export function lookupTable(rowsOfFirstKite: (valence: number) => Float64Array[]): LookupTable {
  const tables = new Map<number, Float64Array>();
  return (n) => {
    let table = tables.get(n);
    if (!table) {
      const rows = rowsOfFirstKite(n);
      const turn = (ring: Float64Array, by: number) => [...ring.subarray(n - by), ...ring.subarray(0, n - by)];
      const turned = (row: Float64Array, by: number) => [
        row[0],
        ...turn(row.subarray(1, n + 1), by),
        ...turn(row.subarray(n + 1), by),
      ];
      table = Float64Array.from(
        Array.from({ length: n }, (_, kite) => rows.flatMap((row) => turned(row, kite))).flat(),
      );
      tables.set(n, table);
    }
    return table;
  };
}

declare module 'quadprog' {
  /**
   * Minimises ½ xᵀ D x - dᵀ x subject to Aᵀ x ≥ b, and overwrites its arguments. Every array starts at index 1, and
   * A is given as A[unknown][condition]. `message` is empty on success.
   */
  export function solveQP(
    D: number[][],
    d: number[],
    A: number[][],
    b: number[],
  ): { solution: number[]; message: string };
}

import { expect, test } from 'vitest';
import { solveSymmetric } from '../../../src-core/linear/cholesky';
import { conjugateGradients } from '../../../src-core/linear/conjugate-gradients';
import { NormalEquations } from '../../../src-core/linear/normal-equations';
import { symmetricEigen } from '../../../src-core/linear/principal-axes';
import { seededRandom } from '../../../src-core/volume/random';

const expectClose = (found, wanted) => wanted.forEach((value, at) => expect(found[at]).toBeCloseTo(value, 8));

test.each([1, 3, 12])('both solvers recover %i unknowns from exact equations', (size) => {
  const random = seededRandom(size);
  const draw = () => Float64Array.from({ length: size }, () => random() - 0.5);
  const inner = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
  const [truth, equations] = [draw(), new NormalEquations(size)];
  for (const row of Array.from({ length: 3 * size }, draw)) equations.add(row, [inner(row, truth)], 1 + random());
  expectClose(equations.solve(), truth);

  const multiply = (x, out) => out.set(x.map((_, row) => inner(x, equations.gram.subarray(size * row))));
  const x = new Float64Array(size);
  conjugateGradients({ multiply }, x, equations.moments.slice(), { mostIterations: 2 * size, relative: 1e-13 });
  expectClose(x, truth);
});

test('each column of right-hand sides is solved', () => {
  expectClose(solveSymmetric(Float64Array.of(2, 1, 1, 2), Float64Array.of(3, 0, 0, 3)), [2, -1, -1, 2]);
});

test('the eigenvalues of the second-difference matrix are 2 + √2, 2 and 2 - √2', () => {
  const { values, vectors } = symmetricEigen([[2, -1, 0], [-1, 2, -1], [0, -1, 2]]); // prettier-ignore
  expectClose(values, [2 + Math.SQRT2, 2, 2 - Math.SQRT2]);
  expectClose(vectors[1].map(Math.abs), [Math.SQRT1_2, 0, Math.SQRT1_2]);
});

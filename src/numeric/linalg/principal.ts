/** Eigenvalues of Σ f·fᴴ over the rows f of F. They follow from F·Fᴴ, which is small when the rows are few. */
import { conjugate, energy, identity, rowRange, scaleRows, zeros, type Matrix } from '../storage/matrix';
import { eigensystem, eigenvalues, type Eigensystem } from './eigen';
import { gram, multiply } from './products';

export { pivotedAxes } from '../kernels';

/** An eigenvalue this far below the largest is rounding error. */
const NEGLIGIBLE = 1e-12;

/** Those that are not zero, largest first. */
export function principalValues(root: Matrix): number[] {
  const values = eigenvalues(gram(root));
  return values.filter((value) => value > NEGLIGIBLE * values[0]);
}

/** Up to `most` of them, with their eigenvectors. */
export function principalAxes(root: Matrix, most = Infinity): Eigensystem {
  if (root.rows === 0 || most === 0) return { values: [], vectors: zeros(0, root.cols) };
  const small = root.rows === 1 ? { values: [energy(root)], vectors: identity(1) } : eigensystem(gram(root), most);
  const values = small.values.filter((value) => value > NEGLIGIBLE * small.values[0]);
  const vectors = multiply(conjugate(rowRange(small.vectors, 0, values.length)), root);
  return {
    values,
    vectors: scaleRows(
      vectors,
      values.map((value) => 1 / Math.sqrt(value)),
    ),
  };
}

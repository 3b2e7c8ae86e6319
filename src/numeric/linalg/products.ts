import { multiply, multiplyAdjoint, transpose } from '../kernels';
import type { AnyMatrix, Matrix } from '../storage/matrix';

export { multiply, multiplyAdjoint };

/** factor·A·Aᴴ. */
export function gram(a: AnyMatrix, factor = 1): Matrix {
  return multiplyAdjoint(a, a, factor);
}

/** Σ f·fᴴ over the rows f. */
export function outerSum(vectors: Matrix): Matrix {
  return gram(transpose(vectors));
}

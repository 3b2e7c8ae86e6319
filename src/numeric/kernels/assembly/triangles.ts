// A register holds one complex number.
import { addProducts, addRows, clear } from './products';

/**
 * Leaves L in A's lower triangle and Lᴴ in its upper one. False if a pivot's square is not above the share `least` of its
 * diagonal entry.
 */
export function factorise(a: usize, size: usize, least: f64): bool {
  const stride = size * 16;
  for (let j: usize = 0, row = a; j < size; j++, row += stride) {
    const corner = row + j * 16;
    const floor = least * load<f64>(corner);
    addProducts<f64>(row, 1, row, size - j, j, stride, corner, -1);
    if (!(load<f64>(corner) > floor)) return false;
    const pivot = sqrt(load<f64>(corner));
    const scale = f64x2.splat(1 / pivot);
    v128.store(corner, f64x2(pivot, 0));
    for (let right = corner + 16, below = corner + stride; right < row + stride; right += 16, below += stride) {
      const entry = f64x2.mul(v128.load(right), scale);
      v128.store(right, entry);
      v128.store(below, f64x2.mul(entry, f64x2(1, -1)));
    }
  }
  return true;
}

export function cholesky(a: usize, size: usize): bool {
  if (!factorise(a, size, 0)) return false;
  for (let i: usize = 0; i < size; i++) clear(a + (i * size + i + 1) * 16, size - i - 1);
  return true;
}

/** X ← L⁻¹·X, in place. */
export function solveLower(lower: usize, size: usize, x: usize, cols: usize): void {
  for (let i: usize = 0, row = lower; i < size; i++, row += size * 16) {
    const scale = 1 / load<f64>(row + i * 16);
    addRows(x + i * cols * 16, cols, row, i, x, cols * 16, scale, -scale);
  }
}

/** X ← U⁻¹·X, in place. */
export function solveUpper(upper: usize, size: usize, x: usize, cols: usize): void {
  for (let i = size; i > 0; i--) {
    const corner = upper + (i - 1) * (size + 1) * 16;
    const scale = 1 / load<f64>(corner);
    addRows(x + (i - 1) * cols * 16, cols, corner + 16, size - i, x + i * cols * 16, cols * 16, scale, -scale);
  }
}

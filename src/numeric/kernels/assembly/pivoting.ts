// As in ../pivoting.ts. A register holds one complex number. Both return the number of vectors that they stored.
import { addProducts, addRows, clear, energy } from './products';

/** The address of the first greatest of some doubles. */
function greatest(at: usize, count: usize): usize {
  let best = at;
  for (const end = at + count * 8; at < end; at += 8) if (load<f64>(at) > load<f64>(best)) best = at;
  return best;
}

/** `work` has room for `most` complex numbers and `size` doubles. */
export function squareRoot(a: usize, size: usize, most: usize, out: usize, work: usize, negligible: f64): usize {
  const remaining = work + most * 16,
    stride = size * 16;
  for (let m: usize = 0; m < size; m++) store<f64>(remaining + m * 8, load<f64>(a + m * (stride + 16)));
  const least = negligible * max(0, load<f64>(greatest(remaining, size)));
  for (let rank: usize = 0, row = out; rank < most; rank++, row += stride) {
    const best = greatest(remaining, size);
    if (!(load<f64>(best) > least)) return rank;
    const pivot = (best - remaining) / 8,
      scale = 1 / sqrt(load<f64>(best));
    for (let at: usize = 0; at < stride; at += 16)
      v128.store(row + at, f64x2.mul(v128.load(a + pivot * stride + at), f64x2(1, -1)));
    for (let k: usize = 0; k < rank; k++)
      v128.store(work + k * 16, f64x2.mul(v128.load(out + k * stride + pivot * 16), f64x2(1, -1)));
    addRows(row, size, work, rank, out, stride, scale, -scale);
    for (let m: usize = 0; m < size; m++)
      store<f64>(remaining + m * 8, load<f64>(remaining + m * 8) - energy(row + m * 16, 1));
    store<f64>(best, 0);
  }
  return most;
}

/** It uses up the rows at `x`. `work` has room for `rows` complex numbers and as many doubles. */
export function pivotedAxes(
  x: usize,
  rows: usize,
  cols: usize,
  out: usize,
  values: usize,
  work: usize,
  negligible: f64,
): usize {
  const lengths = work + rows * 16,
    stride = cols * 16;
  for (let k: usize = 0; k < rows; k++) store<f64>(lengths + k * 8, energy(x + k * stride, cols));
  const least = negligible * load<f64>(greatest(lengths, rows));
  for (let rank: usize = 0, axis = out; rank < rows; rank++, axis += stride) {
    const best = greatest(lengths, rows);
    if (!(load<f64>(best) > least)) return rank;
    const from = x + ((best - lengths) / 8) * stride,
      scale = f64x2.splat(1 / sqrt(load<f64>(best)));
    for (let at: usize = 0; at < stride; at += 16) v128.store(axis + at, f64x2.mul(scale, v128.load(from + at)));
    clear(work, rows);
    for (let k: usize = 0, row = x; k < rows; k++, row += stride) {
      if (load<f64>(lengths + k * 8) === 0) continue;
      addProducts<f64>(row, 1, axis, 1, cols, stride, work + k * 16, 1);
      addRows(row, cols, work + k * 16, 1, axis, 0, 1, -1);
      store<f64>(lengths + k * 8, row === from ? 0 : energy(row, cols));
    }
    store<f64>(values + rank * 8, energy(work, rows));
  }
  return rows;
}

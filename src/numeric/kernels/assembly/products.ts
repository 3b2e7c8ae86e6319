// A register holds one complex number.
import { addProduct, swap } from './lanes';

/** Turns `count` single-precision complex numbers into double ones: four at a time, then the rest. */
export function widen(from: usize, to: usize, count: usize): void {
  const end = from + count * 8;
  for (; from + 32 <= end; from += 32, to += 64) {
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from)));
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from, 8)), 16);
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from, 16)), 32);
    v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from, 24)), 48);
  }
  for (; from < end; from += 8, to += 16) v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from)));
}

/** Adds factor·Σ x·y* to the complex number at `at`, given the sums of (re·re, im·im) and of (im·re, re·im). */
function addEntry(at: usize, straight: v128, crossed: v128, factor: f64): void {
  const first = v128.shuffle<f64>(straight, crossed, 0, 2);
  const second = v128.shuffle<f64>(straight, crossed, 1, 3);
  v128.store(at, addProduct(v128.load(at), f64x2.splat(factor), addProduct(first, second, f64x2(1, -1))));
}

/** Fills in a Hermitian matrix, of whose rows each has the half that follows its diagonal, round the end. */
function mirror(out: usize, size: usize): void {
  for (let i: usize = 0; i < size; i++) {
    for (let n: usize = 1; n < size - size / 2; n++) {
      const j = i + n < size ? i + n : i + n - size;
      v128.store(out + (j * size + i) * 16, f64x2.mul(v128.load(out + (i * size + j) * 16), f64x2(1, -1)));
    }
  }
}

/** A register's sums in double precision. In single precision it holds two complex numbers, which are added up. */
function widened<T>(sum: v128): v128 {
  if (sizeof<T>() === 8) return sum;
  return f64x2.add(f64x2.promote_low_f32x4(sum), f64x2.promote_low_f32x4(v128.shuffle<f64>(sum, sum, 1, 1)));
}

/**
 * out += factor·A·Bᴴ, for entries and sums in the precision T, one row of A against three of B at a time. The rows of both are
 * `stride` bytes apart. Where A is B, row i takes only the half of the rows that follow it, round the end, and the other
 * entries are their mirrors.
 */
export function addProducts<T>(
  a: usize,
  aRows: usize,
  b: usize,
  bRows: usize,
  cols: usize,
  stride: usize,
  out: usize,
  factor: f64,
): void {
  const isGram = a === b && aRows === bRows;
  const count = isGram ? bRows / 2 + 1 : bRows;
  for (let i: usize = 0; i < aRows; i++) {
    const row = out + i * bRows * 16;
    for (let n: usize = 0, j0 = isGram ? i : 0; n < count; n += 3) {
      const j1 = j0 + 1 < bRows ? j0 + 1 : 0;
      const j2 = j1 + 1 < bRows ? j1 + 1 : 0;
      let s0 = f64x2.splat(0),
        s1 = s0,
        s2 = s0,
        c0 = s0,
        c1 = s0,
        c2 = s0;
      let y0 = b + j0 * stride,
        y1 = b + j1 * stride,
        y2 = b + j2 * stride;
      for (
        let at = a + i * stride, end = at + cols * 2 * sizeof<T>();
        at < end;
        at += 16, y0 += 16, y1 += 16, y2 += 16
      ) {
        const x = v128.load(at);
        const crossed = sizeof<T>() === 8 ? swap(x) : v128.shuffle<f32>(x, x, 1, 0, 3, 2);
        let y = v128.load(y0);
        s0 = v128.add<T>(s0, v128.mul<T>(x, y));
        c0 = v128.add<T>(c0, v128.mul<T>(crossed, y));
        y = v128.load(y1);
        s1 = v128.add<T>(s1, v128.mul<T>(x, y));
        c1 = v128.add<T>(c1, v128.mul<T>(crossed, y));
        y = v128.load(y2);
        s2 = v128.add<T>(s2, v128.mul<T>(x, y));
        c2 = v128.add<T>(c2, v128.mul<T>(crossed, y));
      }
      addEntry(row + j0 * 16, widened<T>(s0), widened<T>(c0), factor);
      if (n + 1 < count) addEntry(row + j1 * 16, widened<T>(s1), widened<T>(c1), factor);
      if (n + 2 < count) addEntry(row + j2 * 16, widened<T>(s2), widened<T>(c2), factor);
      j0 = j2 + 1 < bRows ? j2 + 1 : 0;
    }
  }
  if (isGram) mirror(out, aRows);
}

export function multiplyAdjoint(
  a: usize,
  aRows: usize,
  b: usize,
  bRows: usize,
  cols: usize,
  out: usize,
  factor: f64,
): void {
  addProducts<f64>(a, aRows, b, bRows, cols, cols * 16, out, factor);
}

/** `cols` is even. */
export function roughGram(a: usize, rows: usize, cols: usize, out: usize): void {
  addProducts<f32>(a, rows, a, rows, cols, cols * 8, out, 1);
}

/** Stores keep·x + factor·Σ c·y at `at`, given the x that was there and the sums of Re c·y and of Im c·y. */
function combine(at: usize, x: v128, re: v128, im: v128, keep: v128, factor: v128): void {
  v128.store(at, addProduct(f64x2.mul(keep, x), factor, addProduct(re, swap(im), f64x2(-1, 1))));
}

/**
 * x ← keep·x + factor·Σ cₖ·yₖ, for a row x and `count` rows y that are `stride` bytes apart, three columns at a time. Past
 * the last column it repeats the first of the three.
 */
export function addRows(
  x: usize,
  cols: usize,
  c: usize,
  count: usize,
  y: usize,
  stride: usize,
  keep: f64,
  factor: f64,
): void {
  for (const end = x + cols * 16; x < end; x += 48, y += 48) {
    const second: usize = x + 16 < end ? 16 : 0;
    const third: usize = x + 32 < end ? 32 : 0;
    let re0 = f64x2.splat(0),
      re1 = re0,
      re2 = re0,
      im0 = re0,
      im1 = re0,
      im2 = re0;
    for (let entry = c, at = y, last = c + count * 16; entry < last; entry += 16, at += stride) {
      const re = v128.load64_splat(entry);
      const im = v128.load64_splat(entry, 8);
      let value = v128.load(at);
      re0 = addProduct(re0, re, value);
      im0 = addProduct(im0, im, value);
      value = v128.load(at + second);
      re1 = addProduct(re1, re, value);
      im1 = addProduct(im1, im, value);
      value = v128.load(at + third);
      re2 = addProduct(re2, re, value);
      im2 = addProduct(im2, im, value);
    }
    const x0 = v128.load(x),
      x1 = v128.load(x + second),
      x2 = v128.load(x + third);
    combine(x, x0, re0, im0, f64x2.splat(keep), f64x2.splat(factor));
    combine(x + second, x1, re1, im1, f64x2.splat(keep), f64x2.splat(factor));
    combine(x + third, x2, re2, im2, f64x2.splat(keep), f64x2.splat(factor));
  }
}

/** out += factor·A·B. */
export function multiply(a: usize, aRows: usize, b: usize, bRows: usize, cols: usize, out: usize, factor: f64): void {
  for (let i: usize = 0; i < aRows; i++)
    addRows(out + i * cols * 16, cols, a + i * bRows * 16, bRows, b, cols * 16, 1, factor);
}

/** Stores A's transpose, with its imaginary parts times `sign`. Strips of four rows fill a cache line at a time. */
export function transpose(a: usize, rows: usize, cols: usize, out: usize, sign: f64): void {
  for (let first: usize = 0; first < rows; first += 4) {
    for (let j: usize = 0; j < cols; j++) {
      for (let i = first; i < min(rows, first + 4); i++)
        v128.store(out + (j * rows + i) * 16, f64x2.mul(v128.load(a + (i * cols + j) * 16), f64x2(1, sign)));
    }
  }
}

/** The sum of the squares of `count` complex numbers. */
export function energy(at: usize, count: usize): f64 {
  let sum = f64x2.splat(0);
  for (const end = at + count * 16; at < end; at += 16) sum = addProduct(sum, v128.load(at), v128.load(at));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

export function clear(at: usize, count: usize): void {
  for (const end = at + count * 16; at < end; at += 16) v128.store(at, f64x2.splat(0));
}

// Householder's reflections, as in ../reflections.ts. A register holds one complex number.
import { dot2, swap } from './lanes';
import { addProducts, addRows, clear, energy } from './products';

/** `work` has room for 2 × (size + 1) complex numbers. */
export function tridiagonalise(a: usize, size: usize, reflectors: usize, work: usize, negligible: f64): void {
  const stride = size * 16;
  for (let first: usize = 1; first < size; first++) {
    const n = size - first;
    const rest = a + first * (size + 1) * 16,
      row = rest - stride;
    const squared = energy(row, n);
    if (squared < negligible) {
      clear(row, 1);
      continue;
    }
    // The rows of `work` are the conjugates of v and of w = A·v − (vᴴ·A·v/2)·v, and their product follows them.
    const v = work,
      w = work + n * 16,
      product = w + n * 16;
    const norm = sqrt(squared),
      head = sqrt(energy(row, 1));
    const lead = head > 0 ? f64x2.mul(v128.load(row), f64x2.splat(norm / head)) : f64x2(norm, 0);
    v128.store(row, f64x2.add(v128.load(row), lead));
    const scale = f64x2.splat(1 / sqrt(squared + norm * head));
    for (let at: usize = 0, kept = reflectors + row - a; at < n * 16; at += 16) {
      v128.store(v + at, f64x2.mul(v128.load(row + at), scale));
      v128.store(kept + at, f64x2.mul(v128.load(v + at), f64x2(1, -1)));
    }
    v128.store(row, f64x2.neg(lead));

    clear(w, n + 1);
    addProducts<f64>(v, 1, rest, n, n, stride, w, 1);
    addProducts<f64>(w, 1, v, 1, n, stride, product, 1);
    store<f64>(product, 0, 8);
    addRows(w, n, product, 1, v, 0, 1, -0.5);
    for (let i: usize = 0; i < n; i++) {
      const vRe = v128.load64_splat(v + i * 16),
        vIm = f64x2.mul(v128.load64_splat(v + i * 16, 8), f64x2(1, -1)),
        wRe = v128.load64_splat(w + i * 16),
        wIm = f64x2.mul(v128.load64_splat(w + i * 16, 8), f64x2(1, -1));
      for (
        let at = i * 16, right = rest + i * stride + at, below = right;
        at < n * 16;
        at += 16, right += 16, below += stride
      ) {
        const x = v128.load(v + at),
          y = v128.load(w + at);
        const entry = f64x2.sub(v128.load(right), f64x2.add(dot2(vRe, y, wRe, x), dot2(vIm, swap(y), wIm, swap(x))));
        v128.store(below, f64x2.mul(entry, f64x2(1, -1)));
        v128.store(right, entry);
      }
    }
  }
}

/** `work` has room for `count` complex numbers. */
export function reflectBack(x: usize, count: usize, reflectors: usize, size: usize, work: usize): void {
  for (let n: usize = 1; n < size; n++) {
    const v = reflectors + ((size - n) * size - n) * 16,
      tail = x + (size - n) * 16;
    clear(work, count);
    addProducts<f64>(tail, count, v, 1, n, size * 16, work, 1);
    for (let i: usize = 0; i < count; i++) addRows(tail + i * size * 16, n, work + i * 16, 1, v, 0, 1, -1);
  }
}

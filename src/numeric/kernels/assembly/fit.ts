// The least-squares fit of ../fit.ts. The sizes are K sources, M sensors, N vectors and P parameters.
import { addProducts, clear, energy, multiply, transpose } from './products';
import { factorise, solveLower, solveUpper } from './triangles';

/** out = A·Bᴴ */
function product(a: usize, aRows: usize, b: usize, bRows: usize, cols: usize, out: usize): void {
  clear(out, aRows * bRows);
  addProducts<f64>(a, aRows, b, bRows, cols, cols * 16, out, 1);
}

/**
 * Turns the waves into their basis, and stores L (K × K), `along` and `signals` (K × N each) from `out` on, where there must
 * be room for N × M more. Returns ‖E‖², or −1 if the waves are not independent.
 */
export function fitWaves(
  waves: usize,
  k: usize,
  m: usize,
  x: usize,
  n: usize,
  out: usize,
  leastNovelty: f64,
  cancelled: f64,
): f64 {
  const along = out + k * k * 16,
    signals = along + k * n * 16,
    errors = signals + k * n * 16;
  product(waves, k, waves, k, m, out);
  if (!factorise(out, k, leastNovelty)) return -1;
  solveLower(out, k, waves, m);
  product(waves, k, x, n, m, along);
  const whole = energy(x, n * m);
  let residual = whole - energy(along, k * n);
  if (!(residual > cancelled * whole)) {
    transpose(along, k, n, signals, -1);
    memory.copy(errors, x, n * m * 16);
    multiply(signals, n, waves, k, m, errors, -1);
    residual = energy(errors, n * m);
  }
  for (let at: usize = 0; at < k * n * 16; at += 16) v128.store(signals + at, v128.load(along + at));
  solveUpper(out, k, signals, n);
  return residual;
}

/** Stores the diagonal of (L·Lᴴ)⁻¹ from `out` on, where there must be room for K × (K + 1) complex numbers. */
export function noiseGains(lower: usize, k: usize, out: usize): void {
  const inverse = out + k * 16;
  clear(out, k * (k + 1));
  for (let i: usize = 0; i < k; i++) store<f64>(inverse + i * (k + 1) * 16, 1);
  solveUpper(lower, k, inverse, k);
  for (let i: usize = 0; i < k; i++) store<f64>(out + i * 8, energy(inverse + i * k * 16, k));
}

/** Re(a·b*) for the complex numbers at two addresses. */
function realProduct(a: usize, b: usize): f64 {
  return load<f64>(a) * load<f64>(b) + load<f64>(a, 8) * load<f64>(b, 8);
}

/**
 * After `fitWaves`, whose basis the derivatives follow. Stores H (P × P) and then g, both real, from `out` on. `work` has room
 * for P × (P + N) + K × K complex numbers.
 */
export function normalEquations(
  basis: usize,
  k: usize,
  p: usize,
  m: usize,
  x: usize,
  n: usize,
  signals: usize,
  work: usize,
  out: usize,
): void {
  const slopes = basis + k * m * 16,
    pulls = work + p * p * 16,
    powers = pulls + p * n * 16;
  product(slopes, p, basis, k, m, work);
  multiply(work, p, basis, k, m, slopes, -1);
  product(slopes, p, slopes, p, m, work);
  product(slopes, p, x, n, m, pulls);
  product(signals, k, signals, k, n, powers);
  const each = p / k;
  for (let i: usize = 0, source: usize = 0; source < k; source++) {
    for (const next = i + each; i < next; i++) {
      for (let j: usize = 0, other: usize = 0; other < k; other++) {
        for (const end = j + each; j < end; j++)
          store<f64>(out + (i * p + j) * 8, realProduct(work + (i * p + j) * 16, powers + (source * k + other) * 16));
      }
      let sum: f64 = 0;
      for (let t: usize = 0; t < n; t++) sum += realProduct(pulls + (i * n + t) * 16, signals + (source * n + t) * 16);
      store<f64>(out + (p * p + i) * 8, sum);
    }
  }
}

/** The beta distribution, which the share of noise energy in a few dimensions follows. It is the F-test in other terms. */

export function logGamma(x: number): number {
  if (x < 8) return logGamma(x + 1) - Math.log(x);
  const inverse = 1 / (x * x);
  const series = (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series;
}

/** The regularised incomplete beta function by its continued fraction, which is quick for x below the mean. */
function lowerTail(x: number, a: number, b: number): number {
  let c = 1;
  let d = 0;
  let fraction = 1;
  for (let i = 1; i < 100_000; i++) {
    const m = i >> 1;
    const term = i % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const numerator = (term * x) / ((a + i - 1) * (a + i));
    d = 1 / (1 + numerator * d || 1e-300);
    c = 1 + numerator / c || 1e-300;
    fraction *= c * d;
    if (i % 2 === 1 && Math.abs(c * d - 1) < 1e-12) break;
  }
  const front = logGamma(a + b) - logGamma(a) - logGamma(b) + a * Math.log(x) + b * Math.log1p(-x);
  return Math.exp(front) / (a * fraction);
}

/** The chance that `a` complex dimensions of white noise hold more than `share` of the energy of `a + b`. */
export function betaTail(share: number, a: number, b: number): number {
  if (!(share > 0) || !(b > 0)) return 1;
  if (share >= 1) return 0;
  return share > (a + 1) / (a + b + 2) ? lowerTail(1 - share, b, a) : 1 - lowerTail(share, a, b);
}

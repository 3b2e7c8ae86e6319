/** exp(jx) in a fifth of the time of a sine and a cosine: a table's entry, turned by a short series. */

const STEPS = 256;
/** A step of 2π/STEPS in two parts, of which the first is short enough for its multiples to be exact. */
const COARSE = Math.fround((2 * Math.PI) / STEPS);
const FINE = (2 * Math.PI) / STEPS - COARSE;

const TABLE = Float64Array.from({ length: 2 * STEPS }, (_, i) =>
  (i % 2 ? Math.sin : Math.cos)(((i >> 1) * 2 * Math.PI) / STEPS),
);

/** Stores `size`·exp(j·`phase`) at `at`. */
export function putPhasor(data: Float64Array, at: number, phase: number, size = 1): void {
  const steps = Math.floor(phase * (STEPS / (2 * Math.PI)) + 0.5);
  const x = phase - steps * COARSE - steps * FINE;
  const squared = x * x;
  const cos = size * (1 - squared * (1 / 2 - squared * (1 / 24 - squared * (1 / 720))));
  const sin = size * x * (1 - squared * (1 / 6 - squared * (1 / 120)));
  const entry = 2 * (steps & (STEPS - 1));
  data[at] = TABLE[entry] * cos - TABLE[entry + 1] * sin;
  data[at + 1] = TABLE[entry] * sin + TABLE[entry + 1] * cos;
}

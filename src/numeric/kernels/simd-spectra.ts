/** `blockSpectra` on WebAssembly SIMD, which takes four blocks of one sensor at a time. */
import { Cache } from '../storage/cache';
import type { AnyMatrix } from '../storage/matrix';
import type { Machine } from './machine';
import { hannScale, type BlockSpectra } from './spectra';

const LANES = 4;

/** The numbers of working memory that each bin takes: eight for the work, the rows and the samples, and so on. */
export const NUMBERS_PER_BIN = 32;

const tables = new Cache<{ twiddles: Float32Array; order: Int32Array }>(4);

/** The roots of unity, and where each bin lies in working memory that starts at address 0, in bit-reversed order. */
function tablesFor(size: number): { twiddles: Float32Array; order: Int32Array } {
  const twiddles = Float32Array.from({ length: 2 * size }, (_, i) =>
    (i % 2 ? Math.sin : Math.cos)((-2 * Math.PI * (i >> 1)) / size),
  );
  const reversed = new Int32Array(size);
  for (let k = 1; k < size; k++) reversed[k] = (reversed[k >> 1] >> 1) | (k % 2 ? size / 2 : 0);
  return { twiddles, order: Int32Array.from({ length: size + 2 }, (_, k) => 32 * reversed[(k - 1 + size / 2) % size]) };
}

export function blockSpectraOn({ singles, integers, wasm }: Machine, capture: AnyMatrix, into: BlockSpectra): void {
  const { rows, cols, data } = capture;
  const { size, hop, blocks, spectra, powers } = into;
  const { twiddles, order } = tables.get(String(size), () => tablesFor(size));
  const [rowsAt, samplesAt, powersAt, twiddlesAt, orderAt] = [8, 16, 24, 28, 30].map((numbers) => numbers * size);
  singles.set(twiddles, twiddlesAt);
  integers.set(order, orderAt);
  for (let t = 0; t < blocks; t += LANES) {
    // Lanes past the last block work on whatever the memory holds, and are not read.
    const lanes = Math.min(LANES, blocks - t);
    singles.fill(0, powersAt, twiddlesAt);
    for (let m = 0; m < rows; m++) {
      const from = 2 * (m * cols + t * hop);
      singles.set(data.subarray(from, from + 2 * ((lanes - 1) * hop + size)), samplesAt);
      wasm.transformFour(
        4 * samplesAt,
        hop,
        size,
        0,
        4 * twiddlesAt,
        4 * orderAt,
        4 * rowsAt,
        4 * powersAt,
        hannScale(size),
      );
      spectra.set(singles.subarray(rowsAt, rowsAt + 2 * lanes * size), 2 * (m * blocks + t) * size);
    }
    wasm.lanesToRows(4 * powersAt, size, 4 * rowsAt);
    powers.set(singles.subarray(rowsAt, rowsAt + lanes * size), t * size);
  }
}

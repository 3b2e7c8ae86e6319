/** The normal equations of all bands together. */
import type { Direction } from '../../array/angles';
import type { Coordinates } from '../../array/steering';
import { waveEquations } from '../../numeric/kernels';
import { multiply } from '../../numeric/linalg/products';
import { columnEnergies, indices, realRow, stack, zeros, type Matrix } from '../../numeric/storage/matrix';
import { LEAST_RESIDUAL } from '../projection';
import type { BandStatistic } from '../statistic';

/** The bands' disagreement is measured among this many parts of the spectrum. */
const [SPECTRUM_PARTS, LEAST_BANDS_IN_A_PART] = [4, 4];

export interface NormalEquations {
  /** The mean over the bands of the residual's logarithm. */
  readonly cost: number;
  /** Its Gauss–Newton Hessian and direction of descent, both halved and times the number of bands. */
  readonly hessian: Matrix;
  readonly descent: number[];
}

/** For each coordinate of each of at least one source in turn. Undefined if the array cannot tell the directions apart. */
export function normalEquations(
  bands: readonly BandStatistic[],
  directions: readonly Direction[],
  coordinates: Coordinates,
): NormalEquations | undefined {
  const count = directions.length * coordinates.length;
  const [hessian, descent] = [zeros(count, count), new Array<number>(count).fill(0)];
  let cost = 0;
  for (const { response, vectors } of bands) {
    const own = waveEquations(response.steering(directions, coordinates), directions.length, vectors);
    if (!own) return undefined;
    const weight = 1 / (own.residual + LEAST_RESIDUAL);
    for (let i = 0; i < count * count; i++) hessian.data[2 * i] += weight * own.numbers[i];
    for (let p = 0; p < count; p++) descent[p] += weight * own.numbers[count * count + p];
    cost -= Math.log(weight) / bands.length;
  }
  return { cost, hessian, descent };
}

/**
 * For each parameter, the variance among the estimates that the parts of the spectrum would give alone. A room's early
 * echoes pull each part its own way, and as they do not average out, the variance is not divided by the number of parts.
 */
export function disagreement(
  bands: readonly BandStatistic[],
  directions: readonly Direction[],
  coordinates: Coordinates,
  inverse: Matrix,
): number[] {
  if (bands.length < SPECTRUM_PARTS * LEAST_BANDS_IN_A_PART) return [];
  const pulls = indices(SPECTRUM_PARTS).map((part) => {
    const own = bands.filter((_, b) => Math.floor((b * SPECTRUM_PARTS) / bands.length) === part);
    return realRow((normalEquations(own, directions, coordinates) as NormalEquations).descent);
  });
  return columnEnergies(multiply(stack(pulls), inverse)).map(
    (sum) => ((sum * SPECTRUM_PARTS) / (SPECTRUM_PARTS - 1)) * SPECTRUM_PARTS,
  );
}

/** The deterministic Cramér–Rao bound, for the signals that the simulator really put into a frame. */
import type { Direction } from '../../array/angles';
import { responseOf } from '../../array/response-of';
import type { Parameter } from '../../array/steering';
import { checkBlock, viewBlock } from '../../frame/block';
import type { Frame, Truth } from '../../frame/frame';
import { waveEquations } from '../../numeric/kernels';
import { dampedInverse, squareRoot } from '../../numeric/linalg/cholesky';
import { gram, multiply } from '../../numeric/linalg/products';
import { diagonal, scaled, zeros } from '../../numeric/storage/matrix';
import { trueSteering } from '../simulate';

/** A bound above this, in degrees², says only that the array cannot see the angle, as at the end of a line. */
const LARGEST_VARIANCE = 180 ** 2;

export function trueDirections({ azimuth, elevation, range }: Truth): Direction[] {
  return azimuth.map((angle, k) => ({
    azimuth: angle,
    elevation: Number(elevation?.[k]) || 0,
    ...(Number(range?.[k]) > 0 && { curvature: 1 / Number(range?.[k]) }),
  }));
}

/**
 * The least variance of each source's azimuth, in degrees²: the diagonal of σ²/2 · Re[(DᴴP⊥D) ⊙ (SSᴴ)ᵀ]⁻¹, where D
 * holds the steering vectors' derivatives and P⊥ projects away from them. Elevations are unknown too where the field
 * of view has a range of them, and ranges where the array has a rangeMin. Undefined if the truth lacks the signals, or the array cannot tell its sources apart.
 */
export function cramerRaoBound({ array, bands }: Frame, truth: Truth): number[] | undefined {
  if (!truth.signals || !(truth.noisePower >= 0)) return undefined;
  const signals = viewBlock(checkBlock(truth.signals, 'msg.doa.truth.signals'));
  const directions = trueDirections(truth).map((direction) => ({
    ...(array.rangeMin && { curvature: 0 }),
    ...direction,
  }));
  const response = responseOf({ ...array, calibration: undefined }, bands[0].frequency);
  if (signals.rows !== directions.length || directions.length >= response.size) return undefined;
  if (directions.length === 0) return [];

  const steering = trueSteering(array, bands[0].frequency, directions);
  // The Gauss–Newton Hessian of a fit to the noiseless samples A·S is the matrix in brackets.
  const vectors = multiply(squareRoot(gram(signals)), steering);
  const angles: Parameter['coordinate'][] =
    array.elevationMin < array.elevationMax ? ['azimuth', 'elevation'] : ['azimuth'];
  if (array.rangeMin && response.aperture.nearField) angles.push('curvature');
  const equations = waveEquations(response.steering(directions, angles), directions.length, vectors);
  const count = directions.length * angles.length;
  const hessian = zeros(count, count);
  for (let i = 0; equations && i < count * count; i++) hessian.data[2 * i] = equations.numbers[i];
  const inverse = equations && dampedInverse(hessian, 0);
  const variances =
    inverse && diagonal(scaled(inverse, truth.noisePower / 2)).filter((_, p) => p % angles.length === 0);
  return variances?.every((variance) => variance < LARGEST_VARIANCE) ? variances : undefined;
}

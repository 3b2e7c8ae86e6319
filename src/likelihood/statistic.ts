/** A frame's data as the likelihood needs it: for each band, a square root of the covariance and the array's response. */
import type { Direction } from '../array/angles';
import { geometryOf } from '../array/geometry';
import { gridOver } from '../array/grid';
import type { ArrayResponse } from '../array/response';
import { responseOf } from '../array/response-of';
import { liveCovariance, liveSensors, liveWhitener, observe } from '../conditioning/covariance/observation';
import { pooledBands } from '../conditioning/covariance/pooling';
import { whitened } from '../conditioning/covariance/whitening';
import type { Frame, Processing } from '../frame/frame';
import { allAzimuths, beamwidth } from '../frame/scan';
import { squareRoot } from '../numeric/linalg/cholesky';
import { pivotedAxes } from '../numeric/linalg/principal';
import { multiplyAdjoint, outerSum } from '../numeric/linalg/products';
import { meanOf } from '../numeric/storage/lists';
import {
  addScaled,
  energy,
  identity,
  indices,
  realRow,
  rowEnergies,
  scale,
  scaleColumns,
  trace,
  unitRows,
  type Matrix,
} from '../numeric/storage/matrix';

/** A talker would have to be 70° above a flat array to give this many times the power in its strongest level beam. */
const COMMON_OVER_WAVE = 2;

export interface BandStatistic {
  readonly response: ArrayResponse;
  /** Vectors f, one a row, with Σ f·fᴴ = R / `unit`. They fit as the snapshots would, and are never more than the sensors. */
  readonly vectors: Matrix;
  /** tr R before any whitening, by which the vectors' energies are multiplied to give powers. */
  readonly unit: number;
  /** The number of independent snapshots that R is worth. */
  readonly snapshotCount: number;
  /** The share of the noise that comes from all round; 0 until that has been estimated. */
  readonly diffuseShare: number;
}

export function statisticOf(
  response: ArrayResponse,
  covariance: Matrix,
  snapshotCount: number,
  root = squareRoot(covariance),
): BandStatistic {
  const unit = trace(covariance);
  return { response, vectors: scale(root, 1 / Math.sqrt(unit)), unit, snapshotCount, diffuseShare: 0 };
}

/** The band with each output multiplied by its factor, in the data and in the response alike. */
export function scaleOutputs(band: BandStatistic, factors: readonly number[]): BandStatistic {
  return { ...band, response: band.response.scaledBy(factors), vectors: scaleColumns(band.vectors, factors) };
}

/** The band as the outputs wᴴx have it, for each row w of `weights`. */
export function mixOutputs(band: BandStatistic, weights: Matrix, diffuseShare = band.diffuseShare): BandStatistic {
  return {
    ...band,
    response: band.response.through(weights),
    vectors: multiplyAdjoint(band.vectors, weights),
    diffuseShare,
  };
}

/**
 * The pooled bands that are not silent. Likelihood copes with coherent sources, so it takes the plain covariance of the live
 * sensors, without smoothing. It keeps beamspace, which shuts out sources beyond the sector.
 */
export function statisticsOf(frame: Frame): BandStatistic[] {
  const { beamspace } = frame.processing as Processing;
  const live = liveSensors(frame);
  const bands = observe({ ...frame, bands: pooledBands(frame) })
    .filter(({ silent }) => !silent)
    .map((observation) => {
      const { band, covariance, response, independentSnapshots } = observation;
      if (!band.plainCovariance || beamspace)
        return statisticOf(response, covariance, independentSnapshots, observation.root);
      const whitener = liveWhitener(band, live);
      const plain = responseOf(frame.array, band.frequency, live);
      return statisticOf(
        whitener ? plain.through(whitener) : plain,
        whitened(liveCovariance(band, live), whitener),
        independentSnapshots,
      );
    });
  return withoutCommonNoise(frame, bands);
}

/**
 * Noise from a shared supply or clock reaches every channel at once. No wave does that, unless it comes from broadside
 * to a line or from straight above a plane. So where it outdoes every direction in view, it is projected away.
 */
function withoutCommonNoise(frame: Frame, bands: BandStatistic[]): BandStatistic[] {
  const size = bands[0]?.response.size;
  if (!(size > 2) || geometryOf(frame.array).axis || !bands.every(({ response }) => response.isPlain)) return bands;
  const alike = unitRows(realRow(new Array<number>(size).fill(1)));
  const common = meanOf(bands, ({ vectors }) => energy(multiplyAdjoint(alike, vectors)));
  if (common < COMMON_OVER_WAVE / size) return bands;
  const grid = gridOver(allAzimuths(frame.array), beamwidth(frame) / 4);
  const beams = bands.map(({ response, vectors }) => response.totalPower(grid, vectors));
  if (indices(grid.points).some((k) => COMMON_OVER_WAVE * meanOf(beams, (band) => band[k]) > size * common))
    return bands;
  const others = pivotedAxes(addScaled(identity(size), outerSum(alike), -1)).vectors;
  return bands.map((band) => mixOutputs(band, others));
}

/** The energy in the beam towards each direction, ‖aᴴX‖²/‖a‖². */
export function beamShares({ response, vectors }: BandStatistic, directions: readonly Direction[]): number[] {
  return rowEnergies(multiplyAdjoint(unitRows(response.steering(directions)), vectors));
}

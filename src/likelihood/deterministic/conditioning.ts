/** Prepares a frame's bands for the deterministic likelihood, which takes the noise to be white and the array perfect. */
import type { Direction } from '../../array/angles';
import type { Frame } from '../../frame/frame';
import { principalAxes } from '../../numeric/linalg/principal';
import { sumOf } from '../../numeric/storage/lists';
import { scaleRows } from '../../numeric/storage/matrix';
import { USUAL_ERROR } from '../imperfection';
import { BETAS, diffusePowers, hearsDiffuseNoise, likeliestBeta, whitenNoise, withDiffuse } from '../noise';
import { Projection } from '../projection';
import type { SearchSpace } from '../space';
import type { BandStatistic } from '../statistic';
import { DeterministicLikelihood } from './likelihood';
import { incoherentSnapshots } from './residual';

/** The eigenvalue this far down the list stands for the noise. Too high a guess only weakens the limit. */
const NOISE_QUANTILE = 0.75;

/**
 * With one dimension left to it, diffuse noise shows only in how it bends a source's phase, differently in each band. So
 * one β is fitted for all bands, with the directions, by the stochastic likelihood: log det of the covariance that is fitted.
 */
function whitenWithSources(
  space: SearchSpace,
  bands: readonly BandStatistic[],
  directions: readonly Direction[],
): BandStatistic[] {
  let start = directions;
  const costs = BETAS.map((beta) => {
    const model = new DeterministicLikelihood(
      space,
      bands.map((band) => withDiffuse(band, beta)),
    ).fit(start);
    start = model?.directions ?? start;
    const costOf = ({ parts, residual }: Projection, b: number): number =>
      sumOf([residual, ...parts.strengths, ...diffusePowers(bands[b], beta)], Math.log);
    return model ? sumOf(model.fits, costOf) : Infinity;
  });
  return bands.map((band) => withDiffuse(band, likeliestBeta(costs)));
}

/** The bands with the noise whitened that sources in these directions leave. */
export function whitenAround(
  frame: Frame,
  space: SearchSpace,
  bands: readonly BandStatistic[],
  directions: readonly Direction[],
): readonly BandStatistic[] {
  if (hearsDiffuseNoise(frame.array) && bands.length > 1 && bands[0].response.size === 2 && directions.length === 1) {
    return whitenWithSources(space, bands, directions);
  }
  return whitenNoise(frame, bands, (band) => {
    const fit = Projection.of(band, directions) ?? (Projection.of(band, []) as Projection);
    return { basis: fit.basis, vectors: fit.incoherent, snapshotCount: incoherentSnapshots(fit) };
  });
}

/**
 * The band with its strong eigenvalues held down, as in weighted subspace fitting. An eigenvalue λ above the noise σ² is
 * given the weight 1/(1 + ν·N·λ/(M·σ²)), so that what a strong source's errors leave does not pull at a weak one.
 */
export function limitEigenvalues(band: BandStatistic): BandStatistic {
  const { vectors, snapshotCount, response } = band;
  const { values, vectors: axes } = principalAxes(vectors);
  const noise = values[Math.floor(NOISE_QUANTILE * values.length)];
  const rate = (USUAL_ERROR * Math.max(snapshotCount, response.size)) / (response.size * noise);
  const excesses = values.map((value) => Math.max(0, value - noise));
  if (rate * excesses[0] < 1) return band;
  const limited = values.map((value, i) => value - excesses[i] + excesses[i] / (1 + rate * excesses[i]));
  return { ...band, vectors: scaleRows(axes, limited.map(Math.sqrt)) };
}

/**
 * Estimates the shape of the noise from what the sources leave, and whitens by it. Each receiver has a level of its own,
 * and a microphone also hears noise from all round, whose coherence Γ follows from the geometry:
 *
 *     Q ∝ S·diag(levels)·S        S = (I + β·Γ)^½, with β for each band
 */
import type { ArrayResponse } from '../array/response';
import { SPEED_OF_LIGHT, type SensorArray } from '../array/sensor-array';
import type { Frame } from '../frame/frame';
import { eigensystem, type Eigensystem } from '../numeric/linalg/eigen';
import { multiply } from '../numeric/linalg/products';
import { chiSquareTail } from '../numeric/stats/chi-square';
import { parabolaVertex } from '../numeric/stats/local-peaks';
import { argMin, meanOf, sumOf, total } from '../numeric/storage/lists';
import { adjoint, columnEnergies, indices, scaleRows, type Matrix } from '../numeric/storage/matrix';
import { standalone } from '../numeric/storage/memory';
import { LEAST_RESIDUAL } from './projection';
import { mixOutputs, scaleOutputs, type BandStatistic } from './statistic';

/** What is left of a band outside its signal subspace. */
export interface NoiseResidual {
  /** An orthonormal basis of that subspace, one vector a row. */
  readonly basis: Matrix;
  readonly vectors: Matrix;
  /** The independent snapshots that `vectors` are worth. */
  readonly snapshotCount: number;
}

export type NoiseFinder = (band: BandStatistic) => NoiseResidual;

/** The standard deviation of the logarithm of a receiver's noise power: 1.3 dB. */
export const LEVEL_SPREAD = 0.3;
/** The levels are left alone unless even noise would look so uneven less often than this. */
const UNEVEN_BY_CHANCE = 0.01;
/** The levels have settled when a round moves them by this share of their standard error. */
const SETTLED = 0.05;
const MOST_ROUNDS = { levels: 40, diffuse: 3 };
/** β is sought from −15 to 45 dB, in steps of 3 dB and then between them. */
export const BETAS = indices(21).map((i) => 2 ** (i - 5));
/** β changes slowly with the frequency, so this many bands to either side are fitted with each. */
const NEIGHBOURS = 4;

/** Γ's eigensystem, and for each of BETAS in turn the reciprocals and the logarithms of the eigenvalues of I + β·Γ. */
interface DiffuseAxes extends Eigensystem {
  readonly reciprocals: Float64Array;
  readonly logs: Float64Array;
}

const diffuseAxes = new WeakMap<ArrayResponse, DiffuseAxes>();

/** Sound and water waves fill a room or a sea from all round; a radio receiver's noise is mostly its own. */
export function hearsDiffuseNoise({ speed }: SensorArray): boolean {
  return speed < SPEED_OF_LIGHT / 100;
}

/** For each output: the residual's energy there, and the share of white noise's energy that would stay there. */
function byOutput({ basis, vectors }: NoiseResidual): { energies: number[]; shares: number[] } {
  return { energies: columnEnergies(vectors), shares: columnEnergies(basis).map((taken) => Math.max(0, 1 - taken)) };
}

/** The β of greatest likelihood, from a cost for each of BETAS. It is 0 where the least of them does as well as any. */
export function likeliestBeta(costs: readonly number[]): number {
  const best = argMin(costs);
  if (!(costs[0] - costs[best] > 1e-9)) return 0;
  if (best === costs.length - 1) return BETAS[best];
  return BETAS[best] * 2 ** parabolaVertex(-costs[best - 1], -costs[best], -costs[best + 1]);
}

function axesOf({ response }: BandStatistic): DiffuseAxes {
  const known = diffuseAxes.get(response);
  if (known) return known;
  const { values, vectors } = eigensystem(response.diffuseCoherence());
  const powers = Float64Array.from(BETAS.flatMap((beta) => values.map((value) => 1 + beta * Math.max(0, value))));
  const axes = {
    values,
    vectors: { ...vectors, data: standalone(vectors.data) },
    reciprocals: powers.map((power) => 1 / power),
    logs: powers.map(Math.log),
  };
  diffuseAxes.set(response, axes);
  return axes;
}

const amplitudeFactor = (power: number): number => 1 / Math.sqrt(power);

/** The eigenvalues of I + β·Γ. */
export function diffusePowers(band: BandStatistic, beta: number): number[] {
  return axesOf(band).values.map((value) => 1 + beta * Math.max(0, value));
}

/** The band whitened by (I + β·Γ)^−½. */
export function withDiffuse(band: BandStatistic, beta: number): BandStatistic {
  if (beta === 0) return band;
  const { vectors } = axesOf(band);
  const weights = multiply(adjoint(vectors), scaleRows(vectors, diffusePowers(band, beta).map(amplitudeFactor)));
  return mixOutputs(band, weights, beta / (1 + beta));
}

/** The negative log-likelihood of each of BETAS, from the noise left along Γ's eigenvectors once whitened for `beta`. */
function betaCosts(band: BandStatistic, beta: number, noise: NoiseResidual): number[] {
  const [{ energies, shares }, before, { reciprocals, logs }] = [
    byOutput(noise),
    diffusePowers(band, beta),
    axesOf(band),
  ];
  const dimension = total(shares);
  return BETAS.map((_, i) => {
    let [left, volume] = [LEAST_RESIDUAL, 0];
    for (let m = 0, at = i * shares.length; m < shares.length; m++, at++) {
      left += energies[m] * before[m] * reciprocals[at];
      volume += shares[m] * logs[at];
    }
    return noise.snapshotCount * (dimension * Math.log(left) + volume);
  });
}

/** Along Γ's eigenvectors the noise is uncorrelated, with powers σ²·(1 + β·γ). Each round fits β to those. */
function whitenDiffuse(bands: readonly BandStatistic[], findNoise: NoiseFinder): readonly BandStatistic[] {
  const turned = bands.map((band) => mixOutputs(band, axesOf(band).vectors));
  let betas = bands.map(() => 0);
  for (let round = 0; round < MOST_ROUNDS.diffuse; round++) {
    const before = betas;
    const costs = bands.map((band, b) => {
      const whitened =
        before[b] === 0 ? turned[b] : scaleOutputs(turned[b], diffusePowers(band, before[b]).map(amplitudeFactor));
      return betaCosts(band, before[b], findNoise(whitened));
    });
    betas = costs.map((_, b) => {
      const sums = BETAS.map(() => 0);
      for (const near of costs.slice(Math.max(0, b - NEIGHBOURS), b + NEIGHBOURS + 1))
        for (let i = 0; i < sums.length; i++) sums[i] += near[i];
      return likeliestBeta(sums);
    });
    if (meanOf(betas, (beta, b) => Math.abs(Math.log((1 + beta) / (1 + before[b])))) < LEVEL_SPREAD) break;
  }
  return bands.map((band, b) => withDiffuse(band, betas[b]));
}

/** For each sensor over all bands: the logarithm of its noise over the mean, and the samples that this rests on. */
function measureLevels(bands: readonly BandStatistic[], findNoise: NoiseFinder): { logs: number[]; samples: number[] } {
  const sensors = indices(bands[0].response.size);
  const [found, samples] = [sensors.map(() => 0), sensors.map(() => 0)];
  for (const noise of bands.map(findNoise)) {
    const { energies, shares } = byOutput(noise);
    const [sum, dimension] = [total(energies), total(shares)];
    if (!(sum > LEAST_RESIDUAL)) continue;
    for (const m of sensors) {
      found[m] += (noise.snapshotCount * dimension * energies[m]) / sum;
      samples[m] += noise.snapshotCount * shares[m];
    }
  }
  // One sample's worth of the mean keeps a sensor at which nothing is left from a logarithm of zero.
  return { logs: sensors.map((m) => Math.log((found[m] + 1) / (samples[m] + 1))), samples };
}

/** The levels of greatest posterior probability, under a prior that is normal up to LEVEL_SPREAD and gives way beyond it. */
function whitenLevels(bands: readonly BandStatistic[], findNoise: NoiseFinder): readonly BandStatistic[] {
  let { logs, samples } = measureLevels(bands, findNoise);
  const deviance = sumOf(logs, (log, m) => 2 * samples[m] * (Math.expm1(log) - log));
  if (chiSquareTail(deviance, logs.length - 1) > UNEVEN_BY_CHANCE) return bands;
  let levels = logs.map(() => 0);
  for (let round = 1; ; round++) {
    const steps = levels.map((level, m) => {
      const prior = 1 / Math.max(LEVEL_SPREAD, Math.abs(level)) ** 2;
      return (samples[m] * logs[m] - prior * level) / (samples[m] + prior);
    });
    levels = levels.map((level, m) => level + steps[m]);
    const factors = levels.map((level) => Math.exp(-level / 2));
    const whitened = bands.map((band) => scaleOutputs(band, factors));
    if (round === MOST_ROUNDS.levels || meanOf(steps, (step, m) => step ** 2 * samples[m]) < SETTLED * bands.length)
      return whitened;
    ({ logs, samples } = measureLevels(whitened, findNoise));
  }
}

/** A frame's bands with white noise. They are `bands` themselves if it is white already. */
export function whitenNoise(
  frame: Frame,
  bands: readonly BandStatistic[],
  findNoise: NoiseFinder,
): readonly BandStatistic[] {
  const isotropic = hearsDiffuseNoise(frame.array) ? whitenDiffuse(bands, findNoise) : bands;
  // Beams have no receivers of their own.
  return frame.processing?.beamspace ? isotropic : whitenLevels(isotropic, findNoise);
}

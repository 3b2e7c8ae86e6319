/** What one band's residual says of the noise. */
import { gram } from '../../numeric/linalg/products';
import { total } from '../../numeric/storage/lists';
import { energy } from '../../numeric/storage/matrix';
import type { Misfit } from '../model';
import { LEAST_RESIDUAL, type Projection } from '../projection';

/** The independent snapshots that are left to the noise alone, once the signals' waveforms are taken out. */
export function incoherentSnapshots({ band, parts }: Projection): number {
  return Math.max(0, band.snapshotCount - parts.strengths.length);
}

/** σ²: the noise's energy in one waveform at one output. Where no waveform is free of signals, it includes the errors. */
export function noiseEnergy(fit: Projection): number {
  const [left, { noiseDimension, residual, band, parts }] = [incoherentSnapshots(fit), fit];
  if (left < 1) return residual / (noiseDimension * band.snapshotCount);
  return (residual - total(parts.coherent) + LEAST_RESIDUAL) / (noiseDimension * left);
}

/** John's test of sphericity on the incoherent residual, with its mean made exact for few snapshots. */
export function sphericity(fit: Projection): Omit<Misfit, 'penalty'> {
  const [m, n, incoherent] = [fit.noiseDimension, incoherentSnapshots(fit), fit.incoherent];
  const sum = energy(incoherent);
  if (n <= 1 || m <= 1 || sum < 10 * LEAST_RESIDUAL) return { chiSquare: 0, freedom: 0 };
  const [unevenness, byChance] = [(m * energy(gram(incoherent))) / sum ** 2 - 1, (m * m - 1) / (m * n + 1)];
  const freedom = (m * m - 1) * (1 - 1 / n);
  return { chiSquare: (freedom * unevenness) / byChance, freedom };
}

/** A source's power without the noise that the fit took in. A tenth is kept, so that it stays above zero. */
export function cleanPower({ powers, residual, noiseDimension, noiseGains }: Projection, source: number): number {
  return Math.max(powers[source] - (residual / noiseDimension) * noiseGains[source], powers[source] / 10);
}

/** The weight of each of a band's waveforms. */
export function waveformWeights(fit: Projection, error: number): number[] {
  const ratio = error / noiseEnergy(fit);
  return fit.parts.strengths.map((strength) => 1 / (1 + ratio * strength));
}

/** The residual's energy, with each waveform's part of it weighted. */
export function weightedResidual(
  { residual }: Projection,
  coherent: readonly number[],
  weights: readonly number[],
): number {
  let [left, least] = [residual, 1];
  for (let i = 0; i < weights.length; i++) {
    left -= (1 - weights[i]) * coherent[i];
    least = Math.min(least, weights[i]);
  }
  return Math.max(LEAST_RESIDUAL * least, left);
}

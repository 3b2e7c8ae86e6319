/**
 * Sources fitted by deterministic maximum likelihood, X = (A + Δ)·S + noise. The signals S are unknown, the noise is
 * white, and each entry of Δ is an error of variance ν. So in a waveform of S with the strength λ, the residual has the
 * variance σ² + ν·λ at each output, and that waveform gets the weight σ² / (σ² + ν·λ) in the F-test.
 */
import type { Direction } from '../../array/angles';
import type { Finding } from '../../frame/bearings';
import { dampedInverse } from '../../numeric/linalg/cholesky';
import { gram } from '../../numeric/linalg/products';
import { betaTail } from '../../numeric/stats/beta';
import { chiSquareTail } from '../../numeric/stats/chi-square';
import { argMin, logProduct, meanOf, sumOf, total } from '../../numeric/storage/lists';
import { diagonal, energy, rowEnergies } from '../../numeric/storage/matrix';
import { expectation, PHASE_SHARE } from '../imperfection';
import type { Imperfection, Misfit, Model, Posterior } from '../model';
import { Projection } from '../projection';
import type { SearchSpace } from '../space';
import type { BandStatistic } from '../statistic';
import { disagreement, normalEquations } from './normal-equations';
import {
  cleanPower,
  incoherentSnapshots,
  noiseEnergy,
  sphericity,
  waveformWeights,
  weightedResidual,
} from './residual';
import type { WindowEffects } from './window';

/** A residual is white unless white noise would be so uneven less often than this. */
const WHITE_BY_CHANCE = 1e-3;
/** A residual of fewer numbers than this cannot show whether it is white. */
const TOO_FEW_TO_TELL = 100;
/** Dominant sources each explain this many times what is left, with this many dimensions for each in which to fail. */
const [DOMINANCE, SPARE_DIMENSIONS] = [5, 6];
/**
 * No diffuse field is even, and it is uneven alike in every band and snapshot. It is taken to be this many plane waves,
 * shared among the array's beams; but an array that has more than eight sees no finer grain.
 */
const DIFFUSE_FIELD = { waves: 64, beams: 8 };

export interface DeterministicData {
  readonly space: SearchSpace;
  readonly bands: readonly BandStatistic[];
  readonly window: WindowEffects;
}

export class DeterministicModel implements Model {
  /** The mean over the bands of the residual's logarithm: the negative log-likelihood, with each band's noise unknown. */
  readonly cost: number;
  readonly mayBeCoherent = true;
  isRough = false;
  private knownFits?: readonly Projection[];
  private knownSphericity?: Omit<Misfit, 'penalty'>;
  private readonly along = new WeakMap<DeterministicModel, number[][]>();

  /** `descended` are the fits by which the directions were found, which may be to weighted data. */
  constructor(
    private readonly data: DeterministicData,
    readonly directions: readonly Direction[],
    readonly descended: readonly Projection[],
  ) {
    this.cost = meanOf(descended, ({ residual }) => Math.log(residual));
  }

  /** Each band's fit. */
  get fits(): readonly Projection[] {
    return (this.knownFits ??= this.data.bands.map((band, b) =>
      band === this.descended[b].band ? this.descended[b] : (Projection.of(band, this.directions) as Projection),
    ));
  }

  get weakest(): number {
    const loss = (k: number): number => sumOf(this.descended, (fit) => Math.log1p(fit.contribution(k) / fit.residual));
    return argMin(this.directions.map((_, k) => loss(k)));
  }

  get powers(): number[] {
    const factors = this.fits.map(({ sensitivity, band }) => (sensitivity * band.response.size) / energy(band.vectors));
    return this.directions.map((_, k) => meanOf(this.fits, (fit, b) => factors[b] * fit.powers[k]));
  }

  get visibleError(): number {
    return Math.min(...this.fits.map((fit) => noiseEnergy(fit) / Math.max(0, ...fit.parts.strengths)));
  }

  /** Whether what does not vary with the signals looks like white noise. */
  get isWhite(): boolean {
    const { chiSquare, freedom } = this.sphericity;
    return freedom === 0 || chiSquareTail(chiSquare, freedom) > WHITE_BY_CHANCE;
  }

  /** Whether the whole residual looks like white noise, as it does when all sources are found on a perfect array. */
  get isIdeal(): boolean {
    const isNoiseLike = ({ exact, parts, residual, noiseDimension, band }: Projection): boolean => {
      const [inside, outside] = [parts.strengths.length, band.snapshotCount - parts.strengths.length];
      const share = total(parts.coherent) / residual;
      return (
        exact || betaTail(share, inside * noiseDimension, outside * noiseDimension) > WHITE_BY_CHANCE / this.fits.length
      );
    };
    return this.fits.every(isNoiseLike) && this.isWhite;
  }

  get isDominant(): boolean {
    const [fit, other] = this.fits;
    const sources = this.directions.length;
    const isStrong = (_: unknown, k: number): boolean => fit.contribution(k) > DOMINANCE * fit.residual;
    return (
      !other &&
      sources > 0 &&
      fit.noiseDimension >= SPARE_DIMENSIONS * sources &&
      this.directions.every(isStrong) &&
      (this.isTooShortToTell || this.isWhite)
    );
  }

  get mayHideSources(): boolean {
    return !this.isDominant && !this.fits[0].exact && (this.isTooShortToTell || !this.isIdeal);
  }

  private get isTooShortToTell(): boolean {
    const [fit] = this.fits;
    const left = incoherentSnapshots(fit);
    return left < 3 || fit.noiseDimension * left * this.fits.length < TOO_FEW_TO_TELL;
  }

  misfit(error: number): Misfit {
    const penalty = sumOf(this.fits, (fit) => {
      const [weights, { snapshotCount }] = [waveformWeights(fit, error), fit.band];
      // Each fitted angle takes half a complex degree of freedom from its source's waveform.
      const inside = Math.max(0, fit.noiseDimension - this.data.space.coordinates.length / 2 / this.fits.length);
      const freedom = inside * weights.length + fit.noiseDimension * Math.max(0, snapshotCount - weights.length);
      return freedom * Math.log(weightedResidual(fit, fit.parts.coherent, weights)) - inside * logProduct(weights);
    });
    const { chiSquare, freedom } = this.sphericity;
    return { chiSquare, freedom, penalty: (2 * penalty) / this.data.window.redundancy };
  }

  /** The F-test, with Satterthwaite's degrees of freedom. */
  chanceOfGain(smaller: DeterministicModel, { error, dispersion }: Imperfection): number {
    const { fits } = this;
    if (!this.along.has(smaller)) {
      this.along.set(
        smaller,
        fits.map((fit, b) => fit.residualAlong(smaller.fits[b].parts.waveforms)),
      );
    }
    const coherent = this.along.get(smaller) as number[][];
    let [gain, repeated] = [0, 0];
    fits.forEach((fit, b) => {
      const [{ parts }, ratio] = [smaller.fits[b], error / noiseEnergy(fit)];
      const weights = parts.strengths.map((strength) => 1 / (1 + ratio * strength));
      const [before, after] = [
        weightedResidual(smaller.fits[b], parts.coherent, weights),
        weightedResidual(fit, coherent[b], weights),
      ];
      const smeared = this.data.window.smear * total(parts.strengths) * fit.band.response.size;
      gain += Math.log(Math.min(before, Math.max(after, before - smeared)) / after);
      repeated += sumOf(weights, (weight) => (1 - weight) ** 2) / fit.band.snapshotCount;
    });
    // A sensor's error is the same in every band, so more bands do not average it away.
    const anisotropy =
      Math.sqrt(Math.min(DIFFUSE_FIELD.beams, fits[0].band.response.size) / DIFFUSE_FIELD.waves) *
      meanOf(fits, ({ band }) => band.diffuseShare);
    const samples =
      1 / ((this.inflation(dispersion) + repeated * (1 - 1 / fits.length)) / this.samples + anisotropy ** 2);
    return betaTail(-Math.expm1(-gain / fits.length), samples, this.freedom(samples));
  }

  /** The deterministic Cramér–Rao bound σ²/2·H⁻¹ at the estimate, with φ·σ² + ν·λ in the place of σ². */
  describe(posterior: Posterior): Finding[] {
    const { directions, fits } = this;
    const { space, bands } = this.data;
    if (directions.length === 0) return [];
    const equations = normalEquations(bands, directions, space.coordinates);
    const inverse = equations && dampedInverse(equations.hessian, 1e-12);
    const bounds = inverse ? diagonal(inverse) : space.parameters(directions).map(() => Infinity);
    const scatter = inverse ? disagreement(bands, directions, space.coordinates, inverse) : [];
    const freedom = Math.max(0.5, this.freedom(this.samples) / fits.length);
    const [error, dispersion] = [
      expectation(posterior, (point) => point.error),
      expectation(posterior, (point) => point.dispersion),
    ];
    // For each source, the strength of the waveforms that its signal is made of: (SSᴴ)²ₖₖ / (SSᴴ)ₖₖ.
    const widenings = fits.map((fit) => {
      const noiseShare = weightedResidual(fit, fit.parts.coherent, waveformWeights(fit, error)) / fit.residual;
      const phaseError = (2 * PHASE_SHARE * error * this.data.window.redundancy * fit.sensitivity) / noiseEnergy(fit);
      const strengths = rowEnergies(gram(fit.signals)).map((squared, k) => squared / (fit.powers[k] || 1));
      return strengths.map((strength) => noiseShare * (this.inflation(dispersion) + phaseError * strength));
    });

    return directions.map((direction, k) => {
      // H was made from the fitted powers, which noise inflates.
      const inflation = (meanOf(fits, (fit) => fit.powers[k]) / meanOf(fits, (fit) => cleanPower(fit, k))) ** 2;
      const factor = (inflation * meanOf(widenings, (band) => band[k])) / (2 * freedom);
      const variances = space.coordinates
        .map((_, i) => k * space.coordinates.length + i)
        .map((p) => Math.max(factor * bounds[p], scatter[p] ?? 0));
      return space.finding(
        direction,
        meanOf(fits, (fit) => fit.band.unit * cleanPower(fit, k)),
        variances,
      );
    });
  }

  private get samples(): number {
    return sumOf(this.fits, ({ band }) => band.snapshotCount);
  }

  private get sphericity(): Omit<Misfit, 'penalty'> {
    if (this.knownSphericity) return this.knownSphericity;
    const [tests, { redundancy }] = [this.fits.map(sphericity), this.data.window];
    return (this.knownSphericity = {
      chiSquare: sumOf(tests, ({ chiSquare }) => chiSquare) / redundancy,
      freedom: sumOf(tests, ({ freedom }) => freedom) / redundancy,
    });
  }

  /** How many samples count as one. The excess of φ is taken to be the same in every band, as a wall's echo is. */
  private inflation(dispersion: number): number {
    return this.data.window.redundancy + this.fits.length * (dispersion - 1);
  }

  /** Complex degrees of freedom left to the noise: each fitted angle takes half of one. */
  private freedom(samples: number): number {
    return (
      samples * this.fits[0].noiseDimension -
      (this.directions.length * this.data.space.coordinates.length * samples) / (2 * this.samples)
    );
  }
}

/** What the detector asks of a likelihood, and of a set of sources fitted by it. */
import type { Direction } from '../array/angles';
import type { FieldOfView } from '../array/view';
import type { Finding } from '../frame/bearings';
import type { SearchSpace } from './space';
import type { BandStatistic } from './statistic';

/**
 * How far hardware and surroundings are from ideal. Neither figure is known, so both are estimated from each frame.
 */
export interface Imperfection {
  /** ν: the variance of a sensor's complex gain, which is that of its log amplitude plus that of its phase in radians. */
  readonly error: number;
  /** φ: how many times as much the covariance scatters about its model as its snapshots would have it do. */
  readonly dispersion: number;
}

/** What a model leaves unexplained, given ν: −2·log-likelihood = chiSquare/φ + freedom·log φ + penalty. */
export interface Misfit {
  readonly chiSquare: number;
  readonly freedom: number;
  readonly penalty: number;
}

export interface Model {
  readonly directions: readonly Direction[];
  /** Of two models with as many sources, the likelier has the lower cost. */
  readonly cost: number;
  /** The source that the fit would miss least. */
  readonly weakest: number;
  /** Whether the residual may hold sources that each look insignificant beside the others. */
  readonly mayHideSources: boolean;
  /** Whether the sources leave so little that no others could take their place, and no sign of a further signal. */
  readonly isDominant?: boolean;
  /** Whether it fell short of a rival, so that its fit may have ended early. */
  readonly isRough?: boolean;
  /** Whether some of the sources may carry one signal. */
  readonly mayBeCoherent: boolean;
  /** The ν whose effect on the data equals the noise's. */
  readonly visibleError: number;
  /** Each source's power, as a multiple of the data's. */
  readonly powers: readonly number[];
  misfit(error: number): Misfit;
  /** The chance that a source in one given direction gains as much over `smaller` as here, when there is none. */
  chanceOfGain(smaller: this, imperfection: Imperfection): number;
  /** The sources with their powers and error bars. */
  describe(posterior: Posterior): Finding[];
}

/** Values of ν and φ with their probabilities, the likelier ones first. */
export type Posterior = readonly (Imperfection & { readonly weight: number })[];

export interface Likelihood<M extends Model = Model> {
  readonly space: SearchSpace;
  readonly bands: readonly BandStatistic[];
  /** A cost that falls by less than this has found the same minimum again. */
  readonly sameCost: number;
  /** The model with sources at these directions, or as near to them as it can be made cheaply. */
  at(directions: readonly Direction[]): M | undefined;
  /**
   * The likeliest model near these directions; undefined if the array cannot tell them apart. With a `rival`, the fit may
   * end early once it is plain how far short of that one it falls.
   */
  fit(directions: readonly Direction[], rival?: M): M | undefined;
  /** The best model found with one more source, which comes last and starts within `where`; undefined if there is no room. */
  addSource(model: M, where?: FieldOfView): M | undefined;
}

/** Two sources that merge into one direction cancel each other with ever larger powers. This many times the data's is such a pair. */
const RUNAWAY_POWER = 30;

export function hasMerged({ powers }: Model): boolean {
  return powers.some((power) => power > RUNAWAY_POWER);
}

/** The better of two models with as many sources. `first` keeps a tie, and one whose sources have merged loses. */
export function likelier<M extends Model>({ sameCost }: Likelihood<M>, first?: M, second?: M): M | undefined {
  if (!first || !second) return first ?? second;
  if (hasMerged(first) !== hasMerged(second)) return hasMerged(first) ? second : first;
  return second.cost < first.cost - sameCost ? second : first;
}

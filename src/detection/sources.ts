/**
 * The sources in a frame. The array is first taken to be perfect, which stands if the residual bears it out. Otherwise
 * its errors are fitted with the sources, where the array is small enough and the frame long enough; or else the noise
 * is whitened and the errors are allowed for by weights. Every search asks the same detector.
 */
import type { Direction } from '../array/angles';
import type { Finding } from '../frame/bearings';
import type { Frame } from '../frame/frame';
import { workload } from '../frame/workload';
import { limitEigenvalues, whitenAround } from '../likelihood/deterministic/conditioning';
import { DeterministicLikelihood } from '../likelihood/deterministic/likelihood';
import { DeterministicModel } from '../likelihood/deterministic/model';
import { focused, isSmall, SMALL_ARRAY, startsWithOneMore } from '../likelihood/deterministic/moves';
import { windowEffects } from '../likelihood/deterministic/window';
import type { Likelihood, Model } from '../likelihood/model';
import { hearsDiffuseNoise } from '../likelihood/noise';
import { SearchSpace } from '../likelihood/space';
import type { BandStatistic } from '../likelihood/statistic';
import { canFitErrors, SNAPSHOTS_A_SENSOR, StochasticLikelihood } from '../likelihood/stochastic/likelihood';
import { StochasticModel } from '../likelihood/stochastic/model';
import { Detector } from './detector';
import { echoesAmong } from './echoes';
import { begin, searchWithCount, searchWithoutCount } from './search';

/** A noise subspace of fewer dimensions than this cannot vouch for the array. */
const DIMENSIONS_TO_VOUCH = 3;
/** Nor can sources whose beams have less than this many times the noise's power, which a louder receiver could supply. */
const CLEAR_OF_NOISE = 4;

/** What a search with the sensors' errors costs on even the smallest array, in the units of `detectionCost`. */
const ERROR_FIT = 12e6;

export interface Wanted {
  readonly falseAlarm: number;
  /** The number of sources in the field of view, if it is known. */
  readonly count?: number;
}

/** A search's result, with the detector that it asked. */
export interface Detection<M extends Model = Model> {
  readonly detector: Detector<M>;
  readonly model: M;
  /** The model has no signals that could be echoes of each other. */
  readonly independent?: true;
}

export function search<M extends Model>(
  likelihood: Likelihood<M>,
  guesses: readonly Direction[],
  { falseAlarm, count }: Wanted,
): Detection<M> {
  const [detector, { space }] = [new Detector(likelihood, falseAlarm), likelihood];
  if (count === undefined) return { detector, model: searchWithoutCount(detector, guesses) };
  const found = space.isPartlyHidden ? searchWithoutCount(detector, guesses).directions : [];
  const outside = found.filter((direction) => !space.inView(direction));
  if (outside.length === 0) return { detector, model: searchWithCount(likelihood, guesses, count, space.wanted) };
  const inside = found.filter((direction) => space.inView(direction));
  let model = begin(likelihood, [...outside, ...inside], detector.most);
  for (let missing = count - inside.length; missing > 0 && model.directions.length < detector.most; missing--) {
    model = likelihood.addSource(model, space.wanted) ?? model;
  }
  return { detector, model };
}

/** The deterministic likelihood of a frame, with the noise whitened that sources in these directions leave. */
export function likelihoodAround(
  frame: Frame,
  space: SearchSpace,
  bands: readonly BandStatistic[],
  directions: readonly Direction[],
): DeterministicLikelihood {
  return new DeterministicLikelihood(space, whitenAround(frame, space, bands, directions), windowEffects(frame));
}

/** Searches with the noise that the guesses leave; and again, if the sources found may leave other noise. */
function searchDeterministic(
  frame: Frame,
  space: SearchSpace,
  bands: readonly BandStatistic[],
  guesses: readonly Direction[],
  wanted: Wanted,
): Detection {
  const pass = (starts: readonly Direction[], known: readonly Direction[]): Detection<DeterministicModel> => {
    const plain = likelihoodAround(frame, space, bands, known);
    const model = begin(plain, starts, bands[0].response.size - 1);
    // Over several bands, those that fit badly already count for less.
    if (model.isIdeal || bands.length > 1) return search(plain, model.directions, wanted);
    return search(
      new DeterministicLikelihood(space, plain.bands, plain.window, plain.bands.map(limitEigenvalues)),
      starts,
      wanted,
    );
  };
  // Guesses may be false, and must leave enough of the noise to measure.
  const known = guesses.slice(0, bands[0].response.size >> 1);
  const first = pass(guesses, known);
  const { directions, fits, descended, isIdeal } = first.model;
  const wasPlain = descended.every((fit, b) => fit === fits[b]);
  const isSameNoise = directions.length === known.length || (isIdeal && fits[0].band === bands[0]);
  return isSameNoise && (wasPlain || !isIdeal) ? first : pass(directions, directions);
}

function isClear({ fits: [fit] }: DeterministicModel): boolean {
  return fit.powers.every((_, k) => fit.contribution(k) * fit.noiseDimension > CLEAR_OF_NOISE * fit.residual);
}

/** Whether a model shows that the array is as good as perfect, as far as this frame can tell. */
function vouches(model: DeterministicModel): boolean {
  const [fit] = model.fits;
  return fit.exact || (fit.noiseDimension >= DIMENSIONS_TO_VOUCH && isClear(model) && model.isIdeal);
}

/**
 * The guesses, and any clear sources that they miss, as when two peaks merge. A small array gets none added, since a
 * few more sources would take in its errors; but without guesses, it gets a source that dominates.
 */
function completed(ideal: DeterministicLikelihood, guesses: readonly Direction[], count?: number): DeterministicModel {
  const { size } = ideal.bands[0].response;
  let model = begin(ideal, guesses, size - 1);
  if (guesses.length === 0 && count !== 0) {
    const [start] = startsWithOneMore(ideal.space, [], model.descended, ideal.space.wanted, true);
    const strongest = start && ideal.fit(start);
    if (strongest?.isDominant) return strongest;
  }
  while (!isSmall(ideal.bands) && 2 * model.directions.length < size && isClear(model) && !model.isWhite) {
    const larger = ideal.addSource(model);
    if (!larger) break;
    model = larger;
  }
  return model;
}

/** Whether the sources found are few, and leave nothing but noise. Enough of them would do so on any array. */
export function isPerfect({ model }: Detection): boolean {
  return (
    model instanceof DeterministicModel &&
    2 * model.directions.length < model.fits[0].band.response.size &&
    vouches(model)
  );
}

/** `bands` are the frame's, and are not all silent. */
export function detectSources(
  frame: Frame,
  bands: readonly BandStatistic[],
  rough: readonly Direction[],
  wanted: Wanted,
): Detection {
  const space = new SearchSpace(frame);
  const guesses = focused(space, bands, rough);
  if (bands.length > 1) return searchDeterministic(frame, space, bands, guesses, wanted);
  const ideal = new DeterministicLikelihood(space, bands);
  const first = completed(ideal, guesses, wanted.count);
  if (first.isDominant && !canFitErrors(frame, bands)) {
    // One signal has no weaker one to pull at, and a short frame shows too little of the noise to whiten it by.
    const isAlone = (model: Model): boolean =>
      model.directions.length === 1 && space.inView(model.directions[0]) !== undefined;
    const detector = new Detector(ideal, wanted.falseAlarm);
    if (isAlone(first) && wanted.count === 1) return { detector, model: first };
    const model =
      isAlone(first) && wanted.count === undefined ? searchWithoutCount(detector, first.directions) : undefined;
    if (model && isAlone(model)) return { detector, model };
  }
  const asPerfect = (model?: DeterministicModel): Detection | undefined => {
    const detection = model && vouches(model) ? search(ideal, model.directions, wanted) : undefined;
    return detection && vouches(detection.model) ? detection : undefined;
  };
  const guessed = asPerfect(first);
  if (guessed) return guessed;

  const detection = canFitErrors(frame, bands)
    ? search(new StochasticLikelihood(space, bands, hearsDiffuseNoise(frame.array)), guesses, wanted)
    : searchDeterministic(frame, space, bands, guesses, wanted);
  const found = ideal.fit(detection.model.directions);
  if (!found?.isWhite) return detection;
  if (found.isIdeal) return (detection.model instanceof StochasticModel && asPerfect(found)) || detection;
  // What looks like errors of the array is none, if the same sources elsewhere or one more echo leave nothing but noise.
  const moved =
    found.directions.length > 1 && isSmall(bands)
      ? searchWithCount(ideal, found.directions, found.directions.length)
      : found;
  return asPerfect(moved) ?? asPerfect(ideal.addSource(moved)) ?? detection;
}

/** The sources that are in the field of view, or within two error bars of it, with their powers and error bars. */
export function findingsOf({ detector, model, independent }: Detection): Finding[] {
  const { space } = detector.likelihood;
  const findings = model.describe(detector.posterior(model));
  const echoes = echoesAmong(
    independent ? [] : detector.likelihood.bands,
    model.directions,
    findings.map(({ powerDb }) => powerDb),
  );
  return findings.flatMap((finding, k) => {
    const seen = space.inView(finding, 2 * (finding.stdDev ?? 0));
    return seen ? [{ ...finding, ...seen, ...(echoes[k] && { echo: true as const }) }] : [];
  });
}

/** Roughly how many complex multiply-adds a search takes. */
export function detectionCost(frame: Frame, count = 0): number {
  const { bands, sensors, snapshots, rank } = workload(frame);
  const sources = Math.max(count, frame.bearings?.length ?? sensors / 4) + 2;
  const scan = 10 * sensors * (frame.array.elevationMin < frame.array.elevationMax ? 100 : 1);
  const pass = 15 * (10_000 + 3 * sources * sensors * (rank + sources)) + (scan * sensors * (rank + sources)) / 4;
  const withErrors = bands === 1 && sensors <= SMALL_ARRAY && snapshots >= SNAPSHOTS_A_SENSOR * sensors;
  return bands * pass * (2 + count / 3) + (withErrors ? ERROR_FIT + 40_000 * sources * sensors ** 2 : 0);
}

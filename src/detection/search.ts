/** Finds the likeliest set of sources, from a first guess that may have too many, too few, or some in the wrong place. */
import type { Direction } from '../array/angles';
import type { FieldOfView } from '../array/view';
import { isSmall } from '../likelihood/deterministic/moves';
import { likelier, type Likelihood, type Model } from '../likelihood/model';
import type { Detector } from './detector';

/** How many unpromising sources in a row are tried, in case later ones make them significant. That is for few snapshots of one band. */
const LOOK_AHEAD = 3;
const MOST_ROUNDS = 20;

const dropped = new WeakMap<Model, Model>();

/** The model of as many of the guesses as the array can tell apart, and at most `most`. */
export function begin<M extends Model>(
  likelihood: Pick<Likelihood<M>, 'fit'>,
  guesses: readonly Direction[],
  most: number,
): M {
  const whole = likelihood.fit(guesses.slice(0, most));
  if (whole) return whole;
  let model = likelihood.fit([]) as M;
  for (const guess of guesses) {
    if (model.directions.length < most) model = likelihood.fit([...model.directions, guess]) ?? model;
  }
  return model;
}

/** The model without its weakest source, fitted well enough to be compared with it. */
function withoutWeakest<M extends Model>(likelihood: Likelihood<M>, model: M): M {
  if (!dropped.has(model)) {
    const rest = model.directions.toSpliced(model.weakest, 1);
    dropped.set(model, likelihood.fit(rest, model) ?? begin(likelihood, rest, rest.length));
  }
  return dropped.get(model) as M;
}

function dropWeakest<M extends Model>(likelihood: Likelihood<M>, model: M): M {
  const rough = withoutWeakest(likelihood, model);
  return rough.isRough ? (likelihood.fit(rough.directions) ?? rough) : rough;
}

function isBetter<M extends Model>(likelihood: Likelihood<M>, other: M | undefined, model: M): other is M {
  return other?.directions.length === model.directions.length && likelier(likelihood, model, other) !== model;
}

/** A better model of the same size, by way of `larger`: it gives up its weakest source, if that is not the new one. */
function exchange<M extends Model>(likelihood: Likelihood<M>, model: M, larger: M | undefined): M | undefined {
  const other = larger && larger.weakest < model.directions.length ? dropWeakest(likelihood, larger) : undefined;
  return isBetter(likelihood, other, model) ? other : undefined;
}

/** A better model of the same size in which one source has been sought afresh: a sweep of alternating projection. */
function relocate<M extends Model>(likelihood: Likelihood<M>, model: M, where?: FieldOfView): M | undefined {
  for (let source = 0; source < model.directions.length; source++) {
    const rest = likelihood.at(model.directions.toSpliced(source, 1));
    const other = rest && likelihood.addSource(rest, where);
    if (isBetter(likelihood, other, model)) return other;
  }
  return undefined;
}

/** The likeliest model of `count` sources. New ones are sought within `where`. */
export function searchWithCount<M extends Model>(
  likelihood: Likelihood<M>,
  guesses: readonly Direction[],
  count: number,
  where?: FieldOfView,
): M {
  const { size } = likelihood.bands[0].response;
  let model = begin(likelihood, guesses, size - 1);
  while (model.directions.length > count) model = dropWeakest(likelihood, model);
  for (let missing = count - model.directions.length; missing > 0; missing--)
    model = likelihood.addSource(model, where) ?? model;
  for (let round = 0; round < MOST_ROUNDS && count > 0 && !model.isDominant; round++) {
    const larger = count + 1 < size ? likelihood.addSource(model, where) : undefined;
    const better = exchange(likelihood, model, larger) ?? relocate(likelihood, model, where);
    if (!better) break;
    model = better;
  }
  return model;
}

/** Drops the weakest source until one passes `test`. */
export function prune<M extends Model>(detector: Detector<M>, model: M, test: 'isPromising' | 'isSignificant'): M {
  while (model.directions.length > 0) {
    if (detector[test](model, withoutWeakest(detector.likelihood, model))) break;
    model = dropWeakest(detector.likelihood, model);
  }
  return model;
}

/** Adds sources while they are promising. Returns the last promising model, and the one with one source more. */
function grow<M extends Model>(detector: Detector<M>, start: M): { model: M; larger?: M } {
  let [model, latest] = [start, start];
  let larger: M | undefined;
  const lookAhead = detector.likelihood.bands.length > 1 ? 1 : LOOK_AHEAD;
  while (latest.directions.length < detector.most) {
    const next = detector.likelihood.addSource(latest);
    if (!next) break;
    if (detector.isPromising(next, latest)) [model, larger] = [next, undefined];
    else {
      larger ??= next;
      if (next.directions.length - model.directions.length >= lookAhead || !latest.mayHideSources) break;
    }
    latest = next;
  }
  return { model, larger };
}

/** Drops sources that are not promising and adds those that are, until neither improves the model. */
function settle<M extends Model>(detector: Detector<M>, guesses: readonly Direction[]): M {
  const { likelihood } = detector;
  let model = prune(detector, begin(likelihood, guesses, detector.most), 'isPromising');
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { model: grown, larger } = grow(detector, model);
    const exchanged = exchange(likelihood, grown, larger);
    if (!exchanged && grown === model) break;
    const next = prune(detector, exchanged ?? grown, 'isPromising');
    const [before, after] = [model.directions.length, next.directions.length];
    if (after < before) return next;
    if (after === before && !isBetter(likelihood, next, model)) break;
    model = next;
    if (!exchanged && next === grown) break;
  }
  return model;
}

export function searchWithoutCount<M extends Model>(detector: Detector<M>, guesses: readonly Direction[]): M {
  let model = settle(detector, guesses);
  // On a small array several wrong sources together can stand in for a coherent pair, and none can be dropped alone.
  if (isSmall(detector.likelihood.bands) && guesses.length > 0 && model.directions.length > 2 && model.mayBeCoherent) {
    const fresh = settle(detector, []);
    const isFewer = fresh.directions.length < model.directions.length;
    if (isFewer ? !detector.isPromising(model, fresh) : isBetter(detector.likelihood, fresh, model)) model = fresh;
  }
  return prune(detector, model, 'isSignificant');
}

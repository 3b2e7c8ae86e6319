/** What doa-refine and the method `ml` make of a frame that has its covariance. */
import type { Direction } from '../../array/angles';
import { dcWarnings } from '../../conditioning/covariance/dc';
import { checkCount, dimension, liveSensors } from '../../conditioning/covariance/observation';
import { focusFrame } from '../../conditioning/dominant/focus';
import { detect, fitsCoarray } from '../../detection/coarray';
import { searchWithCount } from '../../detection/search';
import { findingsOf, isPerfect } from '../../detection/sources';
import { checkHealth, widened } from '../../diagnosis/health';
import type { Finding } from '../../frame/bearings';
import type { Frame } from '../../frame/frame';
import { DeterministicLikelihood } from '../../likelihood/deterministic/likelihood';
import { posteriorOf } from '../../likelihood/imperfection';
import { SearchSpace } from '../../likelihood/space';
import { statisticsOf } from '../../likelihood/statistic';
import type { RefineSettings } from '../../settings/refine';
import type { Located } from '../subspace/powers';
import { hasCells, voteForTalkers } from '../talkers/find-talkers';
import { refineTalkers } from '../talkers/refine-talkers';

/** A talker and a source of the covariance that are within this many beams are one; within the second, they agree. */
const [SAME_TALKER, AGREEING] = [0.6, 0.05];

/**
 * Cells part talkers that a covariance merges, and are little pulled by echoes. The covariance finds sources that are
 * too weak for any cell, or that all sound at once, and is the more exact where the two agree.
 */
function combined(space: SearchSpace, talkers: readonly Finding[], sources: readonly Finding[]): Finding[] {
  const near = (list: readonly Finding[], own: Finding, beams: number): Finding[] =>
    list.filter((other) => space.beamsBetween(own, other) < beams);
  const apart = sources.filter((source) => near(talkers, source, SAME_TALKER).length === 0);
  const confirmed = talkers.map((talker) => near(sources, talker, AGREEING)[0] ?? talker);
  return [...new Set(confirmed), ...apart];
}

/** The sources of greatest likelihood, searched from `guesses`, which may be empty. `byCells` guesses came from votes. */
export function refine(
  frame: Frame,
  guesses: readonly Direction[],
  settings: RefineSettings,
  byCells: boolean,
): Located {
  const { count, dynamicRange = Infinity } = settings;
  const bands = statisticsOf(frame);
  const size = fitsCoarray(frame) ? dimension(frame) : (bands[0]?.response.size ?? dimension(frame));
  // Cells know no ranges, and still hold whatever the bands have had projected away.
  const usesCells = hasCells(frame) && focusFrame(frame).length === 1 && size === liveSensors(frame).length;
  if (!usesCells) checkCount(count, size);
  if (bands.length === 0) return { findings: [], warnings: dcWarnings(frame) };
  const detection = detect(frame, bands, guesses, { ...settings, count: count && Math.min(count, size - 1) });
  const health = checkHealth(frame, bands, detection.model.directions, isPerfect(detection));
  const sources = findingsOf(detection).sort((a, b) => b.powerDb - a.powerDb);
  // Diffuse noise casts votes too, so the detector says whether there is anyone, and the cells who.
  const votes = (): readonly Direction[] => (byCells ? guesses.slice(0, count) : voteForTalkers(frame, count));
  const voices = usesCells && (byCells || sources.length > 0) ? votes() : [];
  const found = combined(
    detection.detector.likelihood.space,
    voices.length > 0 ? refineTalkers(frame, voices) : [],
    sources,
  );
  const strongest = widened(found, health)
    .slice(0, count)
    .sort((a, b) => b.powerDb - a.powerDb);
  const inRange = strongest.filter(
    ({ powerDb }) => count !== undefined || powerDb >= strongest[0].powerDb - dynamicRange,
  );
  return {
    findings: inRange,
    warnings: [...health.warnings, ...(detection.warnings ?? []), ...(found.length === 0 ? dcWarnings(frame) : [])],
  };
}

/**
 * Plain deterministic maximum likelihood, for a perfect array in white noise. From no guesses the search is alternating
 * projection: it adds the sources one by one, then seeks each afresh.
 */
export function maximumLikelihood(frame: Frame, count: number): Finding[] {
  const [bands, space] = [statisticsOf(frame), new SearchSpace(frame)];
  if (bands.length === 0) return [];
  checkCount(count, liveSensors(frame).length);
  const model = searchWithCount(new DeterministicLikelihood(space, bands), [], count, space.view);
  return model
    .describe(posteriorOf(model, bands, true))
    .map((finding) => ({ ...finding, ...space.inView(finding, Infinity) }));
}

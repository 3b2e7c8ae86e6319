/**
 * Talkers can be closer than a few microphones can separate in a covariance, and may outnumber
 * them. So each time-frequency cell goes to the talker it is most like, and each talker is fitted alone to its cells.
 */
import type { Direction } from '../../array/angles';
import type { Finding } from '../../frame/bearings';
import type { Frame } from '../../frame/frame';
import { toDb } from '../../frame/spectrum';
import { DeterministicLikelihood } from '../../likelihood/deterministic/likelihood';
import type { DeterministicModel } from '../../likelihood/deterministic/model';
import { windowEffects } from '../../likelihood/deterministic/window';
import { posteriorOf } from '../../likelihood/imperfection';
import { OVERHEAD, SearchSpace } from '../../likelihood/space';
import { statisticOf, type BandStatistic } from '../../likelihood/statistic';
import { multiplyAdjoint, outerSum } from '../../numeric/linalg/products';
import { argMax } from '../../numeric/storage/lists';
import { indices, rowEnergies, select, unitRows } from '../../numeric/storage/matrix';
import { cellsOf, type Cells } from './band-cells';

/** A cell with less than this share of its energy from the talker's direction is echo or noise. */
const LEAST_PURITY = 0.8;
const ELEVATION_STEP = 15;

/** A talker at the elevation where most cells are its own, if the array has elevations that votes do not report. */
function raised(space: SearchSpace, heard: readonly Cells[], guess: Direction): Direction {
  if (space.whole.elevationMax === space.view.elevationMax) return guess;
  const places = indices(OVERHEAD / ELEVATION_STEP).map((i) => ({ ...guess, elevation: i * ELEVATION_STEP }));
  const counts = places.map(() => 0);
  for (const { cells, response } of heard) {
    const [{ data }, energies] = [multiplyAdjoint(cells, unitRows(response.steering(places))), rowEnergies(cells)];
    for (let at = 0; at < data.length / 2; at++) {
      const purity = (data[2 * at] ** 2 + data[2 * at + 1] ** 2) / energies[Math.floor(at / places.length)];
      if (purity > LEAST_PURITY) counts[at % places.length] += (purity - LEAST_PURITY) ** 2;
    }
  }
  return places[argMax(counts)];
}

export function refineTalkers(frame: Frame, guesses: readonly Direction[]): Finding[] {
  const space = new SearchSpace(frame);
  const heard = frame.bands.map((band) => cellsOf(frame, band));
  const talkers = guesses.map((guess) => raised(space, heard, guess));
  const statistics = talkers.map((): BandStatistic[] => []);
  let allCells = 0;
  for (const { cells, response } of heard) {
    const beams = multiplyAdjoint(cells, unitRows(response.steering(talkers)));
    const owned = talkers.map((): number[] => []);
    const energies = rowEnergies(cells);
    for (let cell = 0; cell < cells.rows; cell++) {
      let best = LEAST_PURITY * energies[cell];
      let owner = -1;
      for (let k = 0, at = 2 * cell * beams.cols; k < beams.cols; k++, at += 2) {
        const power = beams.data[at] ** 2 + beams.data[at + 1] ** 2;
        if (power <= best) continue;
        best = power;
        owner = k;
      }
      if (owner >= 0) owned[owner].push(cell);
    }
    owned.forEach((own, k) => {
      if (own.length > 1)
        statistics[k].push(statisticOf(response, outerSum(select(cells, own, indices(cells.cols))), own.length));
    });
    allCells += cells.rows;
  }

  return talkers.flatMap((talker, k) => {
    if (statistics[k].length === 0) return [];
    const model = new DeterministicLikelihood(space, statistics[k], windowEffects(frame, { group: 1, width: 1 })).fit([
      talker,
    ]) as DeterministicModel;
    const [found] = model.describe(posteriorOf(model, statistics[k], true));
    const finding = { ...found, ...space.inView(found, Infinity) };
    // The fit's power is that of a band's own cells summed; spread over all cells, it is the talker's mean.
    return [{ ...finding, powerDb: finding.powerDb + toDb(statistics[k].length / allCells) }];
  });
}

/**
 * Voting. Talkers seldom use one frequency at one time, so most strong cells of a recording belong to one of them.
 * Each such cell votes for its best direction, and the spectrum is the smoothed count of the votes.
 */
import { angleDifference, wrap360 } from '../../array/angles';
import { geometryOf } from '../../array/geometry';
import { gridOver, type Grid } from '../../array/grid';
import { isFullCircle } from '../../array/view';
import { liveSensors } from '../../conditioning/covariance/observation';
import { DoaError } from '../../errors';
import type { Band, Frame, Processing } from '../../frame/frame';
import { beamwidth, viewOf } from '../../frame/scan';
import { OVERHEAD } from '../../likelihood/space';
import { indices } from '../../numeric/storage/matrix';
import { cellsOf } from './band-cells';
import { castVotes, chanceOfVoting } from './cells';

/** A vote is spread as a bell curve with these standard deviations, in beamwidths. */
const SPREAD = { azimuth: 1 / 16, elevation: 1 / 4 };
/** The spectrum is level below this, so that the last trace of forgotten votes makes no peak. */
const FLOOR = 0.01;

/** Whether more cells voted than noise would let, with room for luck. */
function isQuorum(votes: number, cells: number, sensors: number): boolean {
  const byChance = cells * chanceOfVoting(sensors);
  return votes > byChance + 5 * Math.sqrt(byChance) + 2;
}

/** The votes in each cell of the ballot grid, with those of a stream's `past` that are not yet forgotten. */
export function countVotes(frame: Frame, past?: Float64Array): Float64Array {
  const { bands } = frame;
  if (!bands.every((band) => band.snapshots)) {
    throw new DoaError('vote needs snapshots, and this frame has only a covariance: use the method music or capon');
  }
  const { forgetting } = frame.processing as Processing;
  const live = liveSensors(frame);
  const [view, search, ballot] = [viewOf(frame), searchGrid(frame), ballotGrid(frame)];
  const closed = isFullCircle(view);
  const length = bands[0].snapshots?.shape[1] ?? 0;
  const kept = forgetting ** length;
  const tally = past?.length === ballot.points ? past.map((votes) => votes * kept) : new Float64Array(ballot.points);

  // A bearing grows more precise with the frequency.
  const precision = ({ frequency }: Band): number => (frequency ?? 1) / (bands[bands.length - 1].frequency ?? 1);
  const cast = bands.flatMap((band) => castVotes(cellsOf(frame, band), search, closed, precision(band)));
  const votes = cast.filter(({ elevation }) => elevation <= Math.max(OVERHEAD, view.elevationMax));
  if (!isQuorum(votes.length, length * bands.length, live.length)) return tally;
  const [width, across] = [ballot.azimuth.length, wrap360(ballot.azimuth[1] - ballot.azimuth[0])];
  const up = ballot.elevation[1] - ballot.elevation[0] || Infinity;
  for (const { azimuth, elevation, weight } of votes) {
    const column = Math.floor(wrap360(azimuth - view.azimuthMin + across / 2) / across) % width;
    tally[Math.round((elevation - view.elevationMin) / up) * width + column] += weight;
  }
  return tally;
}

/** Where a cell looks for its direction. Talkers are seldom level with a flat array, so it looks above that too. */
function searchGrid(frame: Frame): Grid {
  const [view, beam] = [viewOf(frame), beamwidth(frame)];
  const { axis, level } = geometryOf(frame.array);
  const isFlat = level && !axis;
  return isFlat && view.elevationMin === 0 && view.elevationMax === 0
    ? gridOver({ ...view, elevationMax: 90 }, beam / 8, Math.max(10, beam / 6))
    : gridOver(view, beam / 8, beam / 6);
}

/** Where votes are counted: finely enough that the smoothing hides the cells. */
function ballotGrid(frame: Frame): Grid {
  const beam = beamwidth(frame);
  return gridOver(
    viewOf(frame),
    Math.max(0.2, (beam * SPREAD.azimuth) / 8),
    Math.max(1, (beam * SPREAD.elevation) / 4),
  );
}

function hasVotes(values: Float64Array, column: number, width: number): boolean {
  for (let at = column; at < values.length; at += width) if (values[at] > 0) return true;
  return false;
}

/** Smooths each row of `values` from the angles `from` to the angles `to`. The result is transposed. */
function smooth(values: Float64Array, from: readonly number[], to: readonly number[], least: number): Float64Array {
  // A bell narrower than the scan's step could fall between its points.
  const spread = Math.max(least, Math.abs(angleDifference(to[1] ?? to[0], to[0])));
  const rows = values.length / from.length;
  const result = new Float64Array(to.length * rows);
  // Most cells have no votes.
  for (const i of indices(from.length).filter((column) => hasVotes(values, column, from.length))) {
    for (let j = 0; j < to.length; j++) {
      const distance = angleDifference(from[i], to[j]) / spread;
      if (Math.abs(distance) > 5) continue;
      const bell = Math.exp(-(distance ** 2) / 2);
      for (let row = 0; row < rows; row++) result[j * rows + row] += bell * values[row * from.length + i];
    }
  }
  return result;
}

/** The votes near each direction of the grid. */
export function voteSpectrum(frame: Frame, grid: Grid, tally: Float64Array): Float64Array {
  const [beam, ballot] = [beamwidth(frame), ballotGrid(frame)];
  const across = smooth(tally, ballot.azimuth, grid.azimuth, beam * SPREAD.azimuth);
  return smooth(across, ballot.elevation, grid.elevation, beam * SPREAD.elevation).map((votes) =>
    Math.max(votes, FLOOR),
  );
}

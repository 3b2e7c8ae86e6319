/** Picks the time-frequency cells in which one source stands alone, and says where each of them points. */
import { angleDifference, type Direction } from '../../array/angles';
import type { Grid } from '../../array/grid';
import { parabolaVertex } from '../../numeric/stats/local-peaks';
import { medianOf } from '../../numeric/storage/lists';
import { indices, rowEnergies, select, type Matrix } from '../../numeric/storage/matrix';
import type { Cells } from './band-cells';

/** How often noise may look alike in two cells. It sets the squared correlation that counts as coherent, within limits. */
const CHANCE_COHERENCE = 0.008;
const COHERENT = { least: 0.5, most: 0.95 };
/** A cell with this many times the energy of the last is an onset, which is heard before its echoes are. */
const ONSET = 2;
/** The weight of any other cell's vote. */
const SUSTAINED_WEIGHT = 0.1;
/** A vote is weighted by the share of its cell that a plane wave explains, to this power: 0.9 counts under half. */
const PURITY = 8;
/** The most beam powers held at once. */
const BATCH_ENTRIES = 2 ** 18;

export interface Vote extends Direction {
  readonly weight: number;
}

/** |xᴴy|² for the rows i and j. */
function squaredProduct({ cols, data }: Matrix, i: number, j: number): number {
  let [re, im] = [0, 0];
  for (let p = 2 * i * cols, q = 2 * j * cols, end = p + 2 * cols; p < end; p += 2, q += 2) {
    re += data[p] * data[q] + data[p + 1] * data[q + 1];
    im += data[p] * data[q + 1] - data[p + 1] * data[q];
  }
  return re * re + im * im;
}

function coherenceNeeded(sensors: number): number {
  return Math.max(COHERENT.least, Math.min(COHERENT.most, 1 - CHANCE_COHERENCE ** (1 / (sensors - 1))));
}

/**
 * At most this share of cells vote when there is only noise: half are loud enough, and each has two neighbours. The
 * first factor is for windows that overlap, which makes neighbours more alike.
 */
export function chanceOfVoting(sensors: number): number {
  return (1 + sensors / 3) * (1 - coherenceNeeded(sensors)) ** (sensors - 1);
}

/** The rows that are in the louder half, and that point the same way as the one before or after. */
function chooseCells(cells: Matrix, energies: readonly number[]): number[] {
  const [median, needed] = [medianOf(energies), coherenceNeeded(cells.cols)];
  const agrees = (t: number, other: number): boolean =>
    other >= 0 && other < cells.rows && squaredProduct(cells, t, other) > needed * energies[t] * energies[other];
  return indices(cells.rows).filter((t) => energies[t] >= median && (agrees(t, t - 1) || agrees(t, t + 1)));
}

/** The greatest of the beams' powers over their norms, and its direction between the grid's points. */
function summit(
  { azimuth, elevation }: Grid,
  closed: boolean,
  beams: Float64Array,
  norms: Float64Array,
): Direction & { power: number } {
  let best = 0;
  let power = -1;
  for (let k = 0; k < beams.length; k++) {
    if (beams[k] <= power * norms[k]) continue;
    best = k;
    power = beams[k] / norms[k];
  }
  const at = (point: number): number => beams[point] / norms[point];
  const width = azimuth.length;
  const [column, row] = [best % width, Math.floor(best / width)];
  const beside = (way: number): number => at(row * width + ((column + way + width) % width));
  const across = closed || (column > 0 && column < width - 1) ? parabolaVertex(beside(-1), power, beside(1)) : 0;
  const inside = row > 0 && row < elevation.length - 1;
  const up = inside ? parabolaVertex(at(best - width), power, at(best + width)) * (elevation[1] - elevation[0]) : 0;
  return {
    azimuth: azimuth[column] + across * angleDifference(azimuth[1], azimuth[0]),
    elevation: elevation[row] + up,
    power,
  };
}

/** A vote from each of a band's chosen cells x, for the direction with the greatest |aᴴx|²/‖a‖². `scale` multiplies the weights. */
export function castVotes({ cells, response }: Cells, grid: Grid, closed: boolean, scale: number): Vote[] {
  const energies = rowEnergies(cells);
  const chosen = chooseCells(cells, energies);
  const batch = Math.ceil(BATCH_ENTRIES / grid.points);
  const votes: Vote[] = [];
  if (chosen.length === 0) return votes;
  const norms = response.norms(grid);
  for (let from = 0; from < chosen.length; from += batch) {
    const powers = response.borrowBeamPowers(
      grid,
      select(cells, chosen.slice(from, from + batch), indices(cells.cols)),
    );
    for (let at = 0; at < powers.length; at += grid.points) {
      const { azimuth, elevation, power } = summit(grid, closed, powers.subarray(at, at + grid.points), norms);
      const t = chosen[votes.length];
      const isOnset = t > 0 && energies[t] >= ONSET * energies[t - 1];
      const purity = power / energies[t];
      votes.push({ azimuth, elevation, weight: scale * (isOnset ? 1 : SUSTAINED_WEIGHT) * purity ** PURITY });
    }
  }
  return votes;
}

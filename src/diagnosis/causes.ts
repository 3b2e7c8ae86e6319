/** The faults that can keep a clear signal from fitting a plane wave. Each is tried by mending it. */
import { RADIANS, type Direction } from '../array/angles';
import { directionAt, type Grid } from '../array/grid';
import { aperture } from '../array/shape';
import { fitSensor, type SensorFit } from '../conditioning/calibration/fit';
import { BANDS_FOR_DELAY } from '../conditioning/calibration/learn';
import { channelsOf, liveSensors } from '../conditioning/covariance/observation';
import { curvedWaves, type Wave } from '../conditioning/dominant/focus';
import { agreement, type Subspace } from '../conditioning/dominant/subspaces';
import type { Frame } from '../frame/frame';
import { pivotedAxes } from '../numeric/linalg/principal';
import { argMax, argMin, meanOf, sumOf } from '../numeric/storage/lists';
import { conjugate, hadamard, indices, scaleColumns, select } from '../numeric/storage/matrix';

/** Every pair of channels is tried for a swap on arrays up to this size. */
const MOST_SENSORS_TO_SWAP = 12;
/** A delay is named if it turns the phase by this many degrees from the first band to the last. */
const DELAY_TURN = 30;
/** A source is not sought nearer than this share of the array's width. */
const NEAREST = 0.6;

export interface Cause extends Wave {
  /** How many numbers were fitted to explain it, besides the direction. */
  readonly parameters: number;
  readonly warning: string;
}

/** A frame's clear signals, and where to look for a wave in them. */
export interface Case {
  readonly frame: Frame;
  readonly subspaces: readonly Subspace[];
  readonly grid: Grid;
}

export function bestWave({ subspaces, grid }: Case, mend = (subspace: Subspace): Subspace => subspace): Wave {
  const map = agreement(subspaces.map(mend), grid);
  const point = argMax(map);
  return { direction: directionAt(grid, point), misfit: 1 - map[point] };
}

export function inversions(found: Case): Cause[] {
  return channelsOf(found.frame).map((channel, m, all) => {
    const signs = all.map((_, other) => (other === m ? -1 : 1));
    return {
      ...bestWave(found, (subspace) => ({ ...subspace, basis: scaleColumns(subspace.basis, signs) })),
      parameters: 0,
      warning: `channel ${channel} seems to be inverted: swap its two wires, or calibrate with doa-calibrate`,
    };
  });
}

export function swaps(found: Case): Cause[] {
  const channels = channelsOf(found.frame);
  if (channels.length > MOST_SENSORS_TO_SWAP) return [];
  return channels.flatMap((second, n) =>
    channels.slice(0, n).map((first, m) => {
      const order = indices(channels.length).with(m, n).with(n, m);
      return {
        ...bestWave(found, (subspace) => ({
          ...subspace,
          basis: select(subspace.basis, indices(subspace.basis.rows), order),
        })),
        parameters: 0,
        warning: `channels ${first} and ${second} seem to be swapped: check their cables, or exchange them in doa-array's channels`,
      };
    }),
  );
}

export function curvature({ frame, subspaces }: Case): Cause[] {
  const { nearField } = subspaces[0].response.aperture;
  if (!nearField) return [];
  const [wave] = curvedWaves(frame, subspaces, 1 / (NEAREST * aperture(nearField.places)));
  const range = 1 / (wave?.direction.curvature ?? 0);
  if (range === Infinity) return [];
  const [about, least] = [range, range / 2].map((metres) => Number(metres.toPrecision(2)));
  return [
    {
      ...wave,
      parameters: 1,
      warning: `the wavefront is curved, as from a source ${about} m away: set rangeMin in doa-array to ${least}`,
    },
  ];
}

/** Some sensors' gain, phase and delay against a wave, where one signal fills the band. The mean phase of `reference` is 0. */
function deviations(
  { subspaces }: Case,
  direction: Direction,
  sensors: readonly number[],
  reference: readonly number[],
): SensorFit[] {
  const single = subspaces.filter(({ basis }) => basis.rows === 1);
  if (single.length === 0) return [];
  const middle = meanOf(single, ({ frequency }) => frequency ?? 0);
  const errors = single.map(({ basis, response }) => hadamard(basis, conjugate(response.steering([direction]))).data);
  const common = errors.map((error) =>
    Math.atan2(
      sumOf(reference, (m) => error[2 * m + 1]),
      sumOf(reference, (m) => error[2 * m]),
    ),
  );
  return sensors.map((m) => {
    const points = errors.map((error, b) => ({
      offset: (single[b].frequency ?? 0) - middle,
      gain: Math.hypot(error[2 * m], error[2 * m + 1]) * Math.sqrt(error.length / 2) + 1e-9,
      phase: Math.atan2(error[2 * m + 1], error[2 * m]) - common[b],
      weight: 1 / single.length,
    }));
    return fitSensor(points, single.length >= BANDS_FOR_DELAY);
  });
}

function describe(channel: number, { gain, phase, delay }: SensorFit, { subspaces }: Case): string {
  const span = (subspaces[subspaces.length - 1].frequency ?? 0) - (subspaces[0].frequency ?? 0);
  if (gain < 0.5) return `channel ${channel} does not hear what the others do: check its cable and receiver`;
  if (360 * Math.abs(delay) * span > DELAY_TURN) {
    return `channel ${channel} is ${Math.abs(1e6 * delay).toPrecision(3)} µs ${delay > 0 ? 'late' : 'early'}: sample all channels together, or calibrate with doa-calibrate`;
  }
  return `channel ${channel} is ${Math.abs(phase).toFixed(0)}° out of phase with the others: check its cable, or calibrate with doa-calibrate`;
}

/** The one channel without which the others fit best. */
export function oneChannel(found: Case): Cause[] {
  const { frame, subspaces } = found;
  const [live, channels] = [liveSensors(frame), channelsOf(frame)];
  if (subspaces.some(({ basis }) => basis.rows > live.length - 2)) return [];
  const waves = live.map((_, m) => {
    const others = live.map((_, other) => Number(other !== m));
    const { direction, misfit } = bestWave(found, (subspace) => ({
      ...subspace,
      basis: pivotedAxes(scaleColumns(subspace.basis, others)).vectors,
    }));
    // The channel's own part of a wave is missed by any basis without it.
    return { direction, misfit: Math.max(0, 1 - ((1 - misfit) * live.length) / (live.length - 1)) };
  });
  const m = argMin(waves.map(({ misfit }) => misfit));
  const [fit] = deviations(found, waves[m].direction, [m], indices(live.length).toSpliced(m, 1));
  const warning = fit
    ? describe(channels[m], fit, found)
    : `channel ${channels[m]} disagrees with the others: check its cable, or calibrate with doa-calibrate`;
  // An echo is different in every band, and a fault is the same.
  const steadiness = !fit || fit.gain < 0.5 ? 0 : (fit.misfit * RADIANS) ** 2 / live.length;
  return [{ ...waves[m], misfit: waves[m].misfit + steadiness, parameters: subspaces.length > 1 ? 2 : 1, warning }];
}

/** A phase and a delay for every channel. Many bands must bear them out, as in one band they would explain anything. */
export function everyChannel(found: Case, { direction }: Wave): Cause[] {
  if (found.subspaces.filter(({ basis }) => basis.rows === 1).length < 2 * BANDS_FOR_DELAY) return [];
  const fits = deviations(found, direction, indices(found.subspaces[0].basis.cols), [0]);
  const warning =
    'the channels differ in phase or delay as no wave makes them: check the positions in doa-array, sample all channels together, or calibrate with doa-calibrate';
  return [
    {
      direction,
      misfit: meanOf(fits, ({ misfit }) => (misfit * RADIANS) ** 2),
      parameters: 2 * fits.length - 2,
      warning,
    },
  ];
}

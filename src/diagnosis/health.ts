/**
 * The health check. A clear signal that no plane wave explains is an echo's doing or a fault's. So the faults are tried,
 * and the one that mends the signal is named. The bearings' error bars then reach to where the mended signal points.
 */
import { angleDifference, type Direction } from '../array/angles';
import { directionAt } from '../array/grid';
import { BANDS_FOR_DELAY } from '../conditioning/calibration/learn';
import { liveSensors } from '../conditioning/covariance/observation';
import { focusFrame } from '../conditioning/dominant/focus';
import { agreement, clearSubspaces, waveGrid } from '../conditioning/dominant/subspaces';
import type { Finding } from '../frame/bearings';
import type { Frame } from '../frame/frame';
import { beamwidth } from '../frame/scan';
import { Projection } from '../likelihood/projection';
import { WIDEST } from '../likelihood/space';
import type { BandStatistic } from '../likelihood/statistic';
import { localPeaks } from '../numeric/stats/local-peaks';
import { total, unevennessOf } from '../numeric/storage/lists';
import { bestWave, curvature, everyChannel, inversions, oneChannel, swaps } from './causes';
import { skewWarning } from './skew';

/** Larger arrays are not checked: one channel of theirs matters little, and trying each would cost much. */
const MOST_SENSORS = 64;
/**
 * A signal fits if a plane wave misses less of it than this: what phase errors of 16° leave, or for sound what a room
 * and a talker a metre away do. On a large array it is less, so that one inverted channel, which misses 4/M, still shows.
 */
const HEALTHY_MISFIT = { narrowband: 0.08, wideband: 0.2, timesSensors: 2.5 };
/** A cause must leave at most this share of the misfit, and two degrees of freedom by which it could have failed. */
const MENDED = { share: 0.25, freedom: 2 };
/** The grid's coarseness alone can leave this misfit, so causes that differ by less are equally good. */
const ROUNDING = 0.015;
/** Mending one of M equally loud channels adds at most 2/M to a wave's amplitude. This, over M, leaves room for a louder one. */
const ONE_CHANNEL = 3;

const UNEXPLAINED =
  'the signal does not arrive as one plane wave, so either it has a strong echo or the channels differ in phase: calibrate with doa-calibrate, and check the positions in doa-array';

export interface Health {
  readonly warnings: readonly string[];
  /** The least `stdDev` that a bearing at an azimuth may claim. */
  leastStdDev(azimuth: number): number;
}

const HEALTHY: Health = { warnings: [], leastStdDev: () => 0 };

/** The share of the signal that the sources found leave unexplained; 1 if they leave too few dimensions for that to count. */
function leftBy(bands: readonly BandStatistic[], sources: readonly Direction[]): number {
  const fit = bands.length === 1 && sources.length > 1 ? Projection.of(bands[0], sources) : undefined;
  if (!fit || fit.noiseDimension < Math.max(2, sources.length)) return 1;
  return total(fit.parts.coherent) / (total(fit.parts.strengths) * fit.band.response.size);
}

function checkWavefront(frame: Frame, bands: readonly BandStatistic[], sources: readonly Direction[]): Health {
  const subspaces = clearSubspaces(frame);
  // In a few bands of many, a signal may be clear and bent by chance.
  if (subspaces.length < Math.min(frame.bands.length, BANDS_FOR_DELAY)) return HEALTHY;
  const found = { frame, subspaces, grid: waveGrid(frame) };
  const sensors = subspaces[0].basis.cols;
  const healthy = Math.min(
    HEALTHY_MISFIT[frame.bands.length > 1 ? 'wideband' : 'narrowband'],
    HEALTHY_MISFIT.timesSensors / sensors,
  );
  const plane = bestWave(found);
  const isNear = (): boolean =>
    focusFrame(frame).some(
      (focus) =>
        focus > 0 && Math.max(...agreement(subspaces, found.grid, focus)) > 1 - MENDED.share * plane.misfit - healthy,
    );
  if (plane.misfit < healthy || isNear()) return HEALTHY;

  const byEchoes = leftBy(bands, sources);
  // A fault in the wiring leaves the sensors equally loud, where an echo makes a standing wave.
  const unevenness = unevennessOf(subspaces[0].factors.map((factor) => factor && 1 / factor));
  const freedom = subspaces.length * (sensors - 1) - (found.grid.elevation.length > 1 ? 2 : 1);
  const allowed = Math.min(MENDED.share * plane.misfit, 2 * byEchoes - unevenness) + ROUNDING;
  const couldBeOne = Math.sqrt(1 - allowed) - Math.sqrt(1 - plane.misfit) < ONE_CHANNEL / sensors;
  const causes = [
    ...(couldBeOne ? inversions(found) : []),
    ...swaps(found),
    ...curvature(found),
    ...(couldBeOne ? oneChannel(found) : []),
    ...everyChannel(found, plane),
  ].filter(({ misfit, parameters }) => misfit < allowed && freedom - parameters >= MENDED.freedom);
  const least = Math.min(...causes.map(({ misfit }) => misfit));
  const likely = causes
    .filter(({ misfit }) => misfit < 2 * least + ROUNDING)
    .sort((a, b) => a.parameters - b.parameters || a.misfit - b.misfit);
  // A room bends every band in its own way, and is no fault.
  if (likely.length === 0 && (frame.bands.length > 1 || byEchoes < healthy / 2)) return HEALTHY;

  // Phase errors that leave a share of the signal unexplained hide as large a one that moves its bearing.
  const blur = (beamwidth(frame) * Math.sqrt(plane.misfit)) / 2;
  const reaching =
    (directions: readonly Direction[]) =>
    (azimuth: number): number =>
      Math.max(blur, ...directions.map((direction) => Math.abs(angleDifference(azimuth, direction.azimuth))));
  if (likely.length === 0) {
    const map = agreement(subspaces, found.grid);
    const rivals = localPeaks(map, found.grid.azimuth.length, false).filter(
      ({ point }) => 1 - map[point] < 2 * plane.misfit,
    );
    return {
      warnings: [UNEXPLAINED],
      leastStdDev: reaching(rivals.map(({ point }) => directionAt(found.grid, point))),
    };
  }
  // On a ring, a fault and its mirror image look alike.
  const named = likely.filter(({ parameters }) => parameters === likely[0].parameters).slice(0, 2);
  return {
    warnings: [named.map(({ warning }) => warning).join('; or else ')],
    leastStdDev: reaching(likely.map(({ direction }) => direction)),
  };
}

/** What is wrong with the array, as far as this frame shows. `isPerfect` says that the sources found leave only noise. */
export function checkHealth(
  frame: Frame,
  bands: readonly BandStatistic[],
  sources: readonly Direction[],
  isPerfect: boolean,
): Health {
  if (frame.misordered) return { warnings: [], leastStdDev: () => WIDEST };
  if (liveSensors(frame).length > MOST_SENSORS) return HEALTHY;
  const skew = skewWarning(frame);
  // A late channel's phase is off by an amount that depends on the signal's frequency, and may be anything.
  if (skew) return { warnings: [skew], leastStdDev: () => beamwidth(frame) / 2 };
  return isPerfect ? HEALTHY : checkWavefront(frame, bands, sources);
}

/** The findings with error bars that allow for the array's faults. */
export function widened(findings: readonly Finding[], health: Health): Finding[] {
  return findings.map((finding) => {
    const least = Math.min(WIDEST, health.leastStdDev(finding.azimuth));
    const { stdDev = 0, elevationStdDev } = finding;
    return {
      ...finding,
      stdDev: Math.max(stdDev, least),
      ...(elevationStdDev !== undefined && { elevationStdDev: Math.max(elevationStdDev, least) }),
    };
  });
}

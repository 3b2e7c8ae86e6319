/** What doa-locate does to a message. It is no Step, as its input need not be a frame. */
import { describeDistance, isOnGlobe, isSamePlace } from '../array/place';
import { DoaError, quote } from '../errors';
import { isRecord } from '../frame/block';
import { frameOf } from '../frame/filtered';
import type { Frame } from '../frame/frame';
import type { Fix, Plan } from '../frame/plan';
import type { Carrier } from '../frame/sighting';
import { driftOf, follow, type Following } from '../locating/follow';
import { recall, remember, rememberLatest, type Memory } from '../locating/memory';
import { reasons } from '../locating/reasons';
import { readReports, type Report } from '../locating/reports';
import { sightlinesOf } from '../locating/sightlines';
import { solve } from '../locating/solve';
import type { LocateSettings } from '../settings/locate';

const WINDOW_SECONDS = { still: 3600, moving: 10 };

export interface LocateState extends Following {
  readonly memory: Memory;
  readonly fixes: readonly Fix[];
}

export interface LocateOutcome {
  /** The frame, if one came in. */
  readonly frame?: Frame;
  readonly payload: Fix[];
  readonly plan: Plan;
  readonly state: LocateState;
}

const NOTHING_HEARD: LocateState = { memory: [], fixes: [], followers: [], nextId: 1 };

/** The name under a path of properties. The entries of a list on the way must all give the same one. */
export function targetOf(value: unknown, path: readonly string[]): string {
  if (path.length === 0)
    return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
  if (!Array.isArray(value) || /^\d+$/.test(path[0])) {
    const holder = isRecord(value) || Array.isArray(value) ? (value as Record<string, unknown>) : {};
    return targetOf(holder[path[0]], path.slice(1));
  }
  const [name = '', other] = new Set(value.map((entry) => targetOf(entry, path)));
  if (other === undefined) return name;
  throw new DoaError(
    `the list has reports of both ${quote(name)} and ${quote(other)}: put a Split node before this one`,
  );
}

function checkUnits(reports: readonly Report[], { memory }: LocateState): void {
  const first = memory[0]?.[0][0] ?? reports[0];
  const other = reports.find(({ place }) => isOnGlobe(place) !== isOnGlobe(first.place));
  if (!other) return;
  const [degrees, metres] = isOnGlobe(first.place) ? [first, other] : [other, first];
  throw new DoaError(
    `station ${quote(degrees.station)} is placed in degrees and ${quote(metres.station)} in metres: give all as lat and lon or all as x and y, and send msg.reset if the earlier ones were wrong`,
  );
}

function withFilter(input: Carrier): Carrier {
  return isRecord(input.doa) && input.payload !== input.doa.bearings ? { ...input, doa: frameOf(input) } : input;
}

/** It changes no argument. `target` only names the plan. */
export function runLocate(
  input: Carrier,
  target: string,
  settings: LocateSettings,
  before = NOTHING_HEARD,
): LocateOutcome {
  const { time, reports, frame, unplaced } = readReports(withFilter(input), settings.stdDev);
  const isMoving = settings.motion === 'moving';
  const seconds = settings.window ?? WINDOW_SECONDS[settings.motion];
  // Reports from several places in one message are a whole problem, and take the place of what was heard before.
  const isWhole = !isMoving && reports.some(({ place }) => !isSamePlace(place, reports[0].place));
  const past = isWhole ? NOTHING_HEARD : before;
  checkUnits(reports, past);

  const memory = isMoving
    ? rememberLatest(past.memory, reports)
    : remember(past.memory, reports, 1000 * seconds, past.fixes);
  const used = isWhole ? reports : recall(memory, time, 1000 * seconds);
  const solution = solve(used, settings, isMoving ? driftOf(past, time) : undefined);
  const heard = new Map<string, number>();
  for (const report of used) heard.set(report.station, report.time);
  const { following, fixes } = isMoving
    ? follow(past, solution.fixes, heard, time, 1000 * seconds)
    : { following: NOTHING_HEARD, fixes: solution.fixes };

  const isLate = heard.size === 1 && memory.length > 1;
  const reason =
    solution.reason && (isLate ? reasons.late(seconds) : used.length === 0 && unplaced ? unplaced : solution.reason);
  const warnings = [...solution.warnings, ...(unplaced ? [unplaced] : [])];
  return {
    frame,
    payload: fixes,
    plan: {
      target,
      time,
      fixes,
      rays: sightlinesOf(used),
      ...(reason && { reason }),
      ...(warnings.length > 0 && { warnings }),
    },
    state: { memory, fixes: solution.fixes, followers: following.followers, nextId: following.nextId },
  };
}

/** Fixes in a few words, for a node's status. */
export function summariseFixes({ fixes, reason = '' }: Plan): string {
  if (fixes.length === 0) return reason;
  const [{ lat, lon, x, y, ellipse, outliers }] = fixes;
  const decimals = Math.min(6, Math.max(0, 1 - Math.floor(Math.log10(ellipse.major))));
  const place =
    lat === undefined ? `${x.toFixed(decimals)}, ${y.toFixed(decimals)}` : `${lat.toFixed(5)}, ${lon.toFixed(5)}`;
  const more = fixes.length > 1 ? ` and ${fixes.length - 1} more` : '';
  return `${place} ± ${describeDistance(ellipse.major)}${more}${outliers ? `, without ${outliers.join(', ')}` : ''}`;
}

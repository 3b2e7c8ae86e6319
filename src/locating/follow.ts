/** Moving targets: each instant's fixes, joined into tracks that have an id and a velocity. */
import { length, minus, RADIANS, wrap360, type Vector3 } from '../array/angles';
import { offsetOf, placeAt } from '../array/geodesy';
import type { Place } from '../array/place';
import { widened } from '../frame/ellipse';
import type { Fix } from '../frame/plan';
import { meanOf } from '../numeric/storage/lists';
import { assign } from '../tracking/assign';
import { extended, FIRST_COURSE, motionOf, type Course, type Motion } from './course';
import type { Drift } from './rays';

export interface Follower {
  readonly id: number;
  readonly course: Course;
  readonly motion: Motion;
  /** The last fix that the course took in, and the last of all. */
  readonly anchor: Fix;
  readonly latest: Fix;
}

export interface Following {
  readonly followers: readonly Follower[];
  readonly nextId: number;
}

/** A target may turn at any time, which changes its velocity by about as much as it is. Half of that is one σ. */
const doubtOf = ({ velocity, doubt = 0 }: Motion): number => Math.hypot(doubt, length(velocity) / 2);

/** How to bring older bearings to `time`. Several targets share their mean velocity, and the rest of it is doubt. */
export function driftOf({ followers }: Following, time: number): Drift {
  if (followers.length === 0) return { time, velocity: [], doubt: 0 };
  const [vx, vy, vz] = [0, 1, 2].map((i) => meanOf(followers, ({ motion }) => motion.velocity[i]));
  const doubts = followers.map(({ motion }) =>
    Math.hypot(doubtOf(motion), length(minus(motion.velocity, [vx, vy, vz]))),
  );
  return { time, velocity: [vx, vy, vz], doubt: Math.max(...doubts) };
}

function stepTo(place: Place, from: Place): Vector3 {
  const { east, north } = offsetOf(place, from);
  return [east, north, (place.z ?? 0) - (from.z ?? 0)];
}

/** Where its course has a target at `time`, measured from its anchor. */
function foretold({ anchor, motion: { offset, velocity } }: Follower, time: number): Vector3 {
  const seconds = (time - anchor.time) / 1000;
  return [offset[0] + velocity[0] * seconds, offset[1] + velocity[1] * seconds, offset[2] + velocity[2] * seconds];
}

/**
 * The position is smoothed, but the ellipse is never smaller than one instant's, since the stations' errors repeat. It
 * grows by how far the course lies from the latest fix, and while the target coasts.
 */
function reported(follower: Follower, time: number, active: boolean): Fix {
  const { id, anchor, latest, motion } = follower;
  if (motion.doubt === undefined) return { ...latest, id, active };
  const [east, north, up] = foretold(follower, time);
  const lag = minus(foretold(follower, latest.time), stepTo(latest, anchor));
  const [vx, vy, vz] = motion.velocity;
  const coasted = (doubtOf(motion) * Math.abs(time - latest.time)) / 1000;
  return {
    ...latest,
    ...placeAt(anchor, east, north),
    ...(latest.zStdDev !== undefined && { z: (anchor.z ?? 0) + up, zStdDev: Math.hypot(latest.zStdDev, lag[2]), vz }),
    ellipse: widened(latest.ellipse, [
      [lag[0], lag[1]],
      [coasted, 0],
      [0, coasted],
    ]),
    time,
    id,
    active,
    vx,
    vy,
    speed: Math.hypot(vx, vy),
    course: wrap360(Math.atan2(vx, vy) / RADIANS),
  } as Fix;
}

/** `heard` says when each station last spoke. A course takes a fix only once most of its errors are fresh ones. */
function updated(follower: Follower, fix: Fix, heard: ReadonlyMap<string, number>): Follower {
  const { anchor } = follower;
  const fresh = fix.stations.filter((station) => Number(heard.get(station)) > anchor.time);
  // Until a station speaks again, further ones only improve the first fix, and their difference from it is no motion.
  const isFirst = follower.motion.doubt === undefined && !fresh.some((station) => anchor.stations.includes(station));
  if (isFirst) return { ...follower, anchor: fix, latest: fix };
  if (fix.time <= anchor.time || 2 * fresh.length <= fix.stations.length) return { ...follower, latest: fix };
  const course = extended(follower.course, stepTo(fix, anchor), (fix.time - anchor.time) / 1000);
  return { id: follower.id, course, motion: motionOf(course), anchor: fix, latest: fix };
}

/** `window` is in milliseconds: a track that has had no fix for so long ends. */
export function follow(
  past: Following,
  fixes: readonly Fix[],
  heard: ReadonlyMap<string, number>,
  time: number,
  window: number,
): { readonly following: Following; readonly fixes: Fix[] } {
  const living = past.followers.filter(({ latest }) => Math.abs(time - latest.time) <= window);
  const missOf = (follower: Follower, fix: Fix): number =>
    length(minus(stepTo(fix, follower.anchor), foretold(follower, time))) /
    (fix.ellipse.major + follower.latest.ellipse.major);
  // Every pair is allowed, and the nearer ones are likelier.
  const chosen = assign(living.map((follower) => fixes.map((fix) => 1 + 1e6 / (1 + missOf(follower, fix) ** 2))));
  let { nextId } = past;
  const born = fixes
    .filter((_, k) => !chosen.includes(k))
    .map((fix) => ({ id: nextId++, course: FIRST_COURSE, motion: motionOf(FIRST_COURSE), anchor: fix, latest: fix }));
  const followers = [
    ...living.map((follower, i) => (chosen[i] < 0 ? follower : updated(follower, fixes[chosen[i]], heard))),
    ...born,
  ];
  const shown = followers.flatMap((follower) => {
    const active = fixes.includes(follower.latest);
    // A target that was seen once has no course to coast on.
    return active || follower.motion.doubt !== undefined ? reported(follower, time, active) : [];
  });
  return { following: { followers, nextId }, fixes: shown };
}

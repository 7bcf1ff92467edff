// The field at one time: where each robot is and what it does, and the state of each task.

import { radioGraph } from "field/radio.js";

export const STATES = ["open", "held", "aboard", "done", "missed"];

export class Instant {
  constructor(playback, time) {
    this.playback = playback;
    this.time = time;
    this.robots = playback.robots.map((robot, number) => ({ number, ...poseAt(robot, time) }));
    this.counts = Object.fromEntries(STATES.map((state) => [state, 0]));
    this.tasks = playback.tasks.map(({ marks }, number) => {
      const [since, state, robot] = marks[countUpTo(marks, time, (mark) => mark[0]) - 1] ?? [];
      if (state) this.counts[state] += 1;
      if (state === "aboard") this.robots[robot].load += 1;
      return { number, since, state, robot };
    });
    this.radio = playback.radio === null ? null : radioGraph(playback, this.robots);
  }

  /** The legs that a robot has yet to set out on, as far as it holds their tasks by now. */
  legsAhead(number) {
    const { legs } = this.playback.robots[number];
    const ahead = legs.slice(this.robots[number].begun);
    const isHeld = ({ task }) => task === null || this.tasks[task].robot === number;
    const last = ahead.findIndex((leg) => !isHeld(leg));
    return last < 0 ? ahead : ahead.slice(0, last);
  }
}

/** How many of the sorted items are at or before the time. */
export function countUpTo(items, time, timeOf) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function poseAt({ home, legs, shift: [from, until], away }, time) {
  const begun = countUpTo(legs, time, (leg) => leg.leave);
  const leg = legs[begun - 1];
  const pose = { begun, leg, place: leg?.path.at(-1) ?? home, load: 0 };
  const isInShift = time >= (from ?? -Infinity) && time <= (until ?? Infinity);
  const lastLeave = legs.findLast(({ kind }) => kind !== "home")?.leave ?? -Infinity;
  pose.isOnDuty = isInShift || (time >= (from ?? -Infinity) && lastLeave >= time);
  pose.lost = away.find(([since, back]) => since <= time && time < (back ?? Infinity))?.[2];
  if (leg && time < leg.arrive)
    Object.assign(pose, along(leg.path, (time - leg.leave) / (leg.arrive - leg.leave)), {
      doing: "travelling",
    });
  else if (leg && leg.start <= time && time < leg.end)
    pose.doing = leg.kind === "charge" ? "charging" : "working";
  else pose.doing = pose.isOnDuty || (leg && time < leg.start) ? "waiting" : "off shift";
  if (pose.lost) Object.assign(pose, { doing: "lost", isOnDuty: false });
  return pose;
}

export const between = (one, other) => Math.hypot(...one.map((value, at) => value - other[at]));

/** The place at this share of a path, and how many of the path's points lie behind it. */
function along(path, share) {
  const lengths = path.slice(1).map((point, at) => between(path[at], point));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) {
      const place = path[at].map(
        (value, axis) => value + ((path[at + 1][axis] - value) * left) / length,
      );
      return { place, passed: at + 1 };
    }
    left -= length;
  }
  return { place: path.at(-1), passed: path.length - 1 };
}

/** The share of the battery that is left, as [time, share] at each of its corners. */
export function chargeCurve({ legs, range }, { start, head }) {
  const curve = [[start, 1]];
  let left = 1;
  for (const leg of legs) {
    curve.push([leg.leave, left]);
    left = Math.max(0, left - leg.distance / range || 0);
    curve.push([leg.arrive, left], [leg.start, left]);
    if (leg.kind === "charge") curve.push([leg.end, (left = 1)]);
  }
  return [...curve, [Math.max(head, curve.at(-1)[0]), left]];
}

export function chargeAt(robot, playback, time) {
  const curve = chargeCurve(robot, playback);
  const at = Math.max(
    1,
    countUpTo(curve, time, ([when]) => when),
  );
  const [[from, before], [until, after] = [Infinity, before]] = curve.slice(at - 1, at + 1);
  return until > from ? before + ((after - before) * (time - from)) / (until - from) : before;
}

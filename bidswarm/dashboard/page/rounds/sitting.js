// A sitting is an attempt among some robots only. It is replayed as if they were the whole swarm.

import { counted } from "shared/words.js";

const SWEEPS = 40;
// Pairs are moved one by one, so a crowd gets fewer sweeps.
const MOST_MOVES = 3e6;

export function narrowed(mission, attempt) {
  if (!mission.has_sittings) return mission;
  const robots = (attempt?.members ?? []).map((number) => mission.robots[number]);
  return { ...mission, robots, links: attempt?.links ?? [] };
}

/** A group's tasks and outcome as the sitting has them. */
export function inSitting({ tasks, outcome }, { mission, lots, winners }) {
  if (!mission.has_sittings) return { tasks, outcome };
  const named = (lot) => ({ lot, id: lot.length > 1 ? `${lot[0]} +${lot.length - 1}` : lot[0] });
  return {
    tasks: lots?.map(named) ?? tasks,
    outcome: outcome && { ...outcome, winners: winners ?? [] },
  };
}

export function occasion({ replay, outcome, mission }, clock) {
  if (!replay.members) return "";
  const relays = replay.relays?.length ?? 0;
  const robots = counted(mission.robots.length - relays, "robot");
  const what = {
    place: `open tasks are offered to ${robots}`,
    room: `${robots} may make room for tasks that fit nowhere`,
    trade: `a trade among ${robots}`,
  }[replay.occasion];
  if (!what) return `Among the ${robots} whose part of the graph heard a task`;
  return `${clock.when(outcome.time)}: ${what}${relays ? `, with ${relays} more to relay` : ""}`;
}

/** Spots whose distances follow the hops between the robots, by stochastic descent on stress. */
export function laidOut(count, links, width, height) {
  const hops = hopsBetween(count, links);
  const farthest = hops.reduce((most, row) => Math.max(most, ...row), 1);
  // A sunflower: an even start that needs no chance.
  const spots = hops.map((_, at) =>
    [Math.cos, Math.sin].map((wave) => Math.sqrt(at) * wave(2.4 * at)),
  );
  const sweeps = Math.max(3, Math.min(SWEEPS, MOST_MOVES / count ** 2));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const step = farthest ** 2 * (0.05 / farthest ** 2) ** (sweep / (sweeps - 1));
    for (let one = 0; one < count; one++) {
      for (let turn = 1; turn < count; turn++) {
        const other = (one + turn) % count;
        // Parts that no link joins only keep their distance.
        const wanted = hops[one][other] || farthest + 0.5;
        const [here, there] = [spots[one], spots[other]];
        const [dx, dy] = [here[0] - there[0], here[1] - there[1]];
        const length = Math.hypot(dx, dy) || 1e-6;
        const pull = (Math.min(1, step / wanted ** 2) * (length - wanted)) / (2 * length);
        [here[0], here[1], there[0], there[1]] = [
          here[0] - pull * dx,
          here[1] - pull * dy,
          there[0] + pull * dx,
          there[1] + pull * dy,
        ];
      }
    }
  }
  return apart(fitted(lyingDown(spots), [width, height]), [width, height], sweeps);
}

/** In a dense graph all are a hop from each other, and would cover one another's labels. */
function apart(spots, sides, sweeps) {
  const room = 0.8 * Math.sqrt((sides[0] * sides[1]) / spots.length);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const here of spots) {
      for (const there of spots) {
        const length = Math.hypot(here[0] - there[0], here[1] - there[1]);
        if (!length || length >= room) continue;
        sides.forEach((side, axis) => {
          const push = ((here[axis] - there[axis]) * (room - length)) / (2 * length);
          here[axis] = Math.max(0, Math.min(here[axis] + push, side));
        });
      }
    }
  }
  return spots;
}

function hopsBetween(count, links) {
  const neighbours = Array.from({ length: count }, () => []);
  for (const [one, other] of links) {
    neighbours[one].push(other);
    neighbours[other].push(one);
  }
  return neighbours.map((_, start) => {
    const hops = Array(count).fill(0);
    const reached = [start];
    for (const robot of reached) {
      for (const next of neighbours[robot]) {
        if (next === start || hops[next]) continue;
        hops[next] = hops[robot] + 1;
        reached.push(next);
      }
    }
    return hops;
  });
}

/** Turned so that the longest extent runs across. */
function lyingDown(spots) {
  const mean = (of) => spots.reduce((sum, spot) => sum + of(spot), 0) / spots.length;
  const [midX, midY] = [mean(([x]) => x), mean(([, y]) => y)];
  const both = mean(([x, y]) => (x - midX) * (y - midY));
  const angle =
    Math.atan2(
      2 * both,
      mean(([x, y]) => (x - midX) ** 2 - (y - midY) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return spots.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}

function fitted(spots, sides) {
  const ranges = sides.map((_, at) =>
    [Math.min, Math.max].map((end) => end(...spots.map((spot) => spot[at]))),
  );
  return spots.map((spot) =>
    ranges.map(([low, high], at) =>
      Math.round(sides[at] * (high - low > 0.5 ? (spot[at] - low) / (high - low) : 0.5)),
    ),
  );
}

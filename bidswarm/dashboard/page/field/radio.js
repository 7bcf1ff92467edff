// Who is in range of whom, by the rule of scenarios/day/radio/replay.py.

const EARTH_RADIUS_M = 6371008.8;
const RADIANS = Math.PI / 180;

/** The links and parts among the robots that are on duty, by number. */
export function radioGraph({ radio, centre }, poses) {
  const present = poses.filter((pose) => pose.isOnDuty);
  const points = present.map(({ place }) =>
    centre ? onGlobe(place, centre) : [place[0], place[1], place[2] ?? 0],
  );
  const chord = 2 * EARTH_RADIUS_M * Math.sin(Math.min(radio / EARTH_RADIUS_M, Math.PI) / 2);
  const reach = (centre ? chord : radio) ** 2 * (1 + 1e-12);
  const leaders = present.map((_, at) => at);
  const leader = (at) => {
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at]];
    return at;
  };
  const links = [];
  points.forEach(([x, y, z], one) => {
    for (let other = one + 1; other < points.length; other++) {
      const there = points[other];
      if ((x - there[0]) ** 2 + (y - there[1]) ** 2 + (z - there[2]) ** 2 > reach) continue;
      links.push([present[one].number, present[other].number]);
      leaders[leader(other)] = leader(one);
    }
  });
  const parts = new Map();
  present.forEach(({ number }, at) => {
    if (!parts.has(leader(at))) parts.set(leader(at), []);
    parts.get(leader(at)).push(number);
  });
  return { links, parts: [...parts.values()] };
}

/** Undoes projection.py, so that range is measured on the globe and not on its picture. */
function onGlobe([east, north], [middle]) {
  const latitude = middle * RADIANS + north / EARTH_RADIUS_M;
  const longitude = east / EARTH_RADIUS_M / Math.cos(middle * RADIANS);
  const across = EARTH_RADIUS_M * Math.cos(latitude);
  return [
    across * Math.cos(longitude),
    across * Math.sin(longitude),
    EARTH_RADIUS_M * Math.sin(latitude),
  ];
}

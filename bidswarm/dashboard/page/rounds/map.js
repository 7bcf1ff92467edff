// Robots, tasks and assignments where they are, for a mission with positions.

import { ACCENT, FAINT, GOLD, INK, SOFT } from "shared/colours.js";
import { Chart, LEGEND, axis, literal, rem } from "shared/chart.js";
import { byId } from "shared/elements.js";
import { NOBODY } from "rounds/views.js";
import { short } from "shared/words.js";

const MOST_EARLIER = 200;
const REM_A_LABEL = 1.8;

export class MissionMap {
  constructor(player) {
    this.player = player;
    this.chart = new Chart("map");
    byId("map-panel").hidden = !player.mission.robots.every(({ position }) => position);
  }

  show(scene) {
    if (byId("map-panel").hidden) return;
    const holders = scene.tasks.map((_, task) => scene.leading(task).holder);
    const inputs = [
      scene.group,
      scene.task,
      scene.isCommitted,
      scene.progress.groups.length,
      holders.join(),
    ];
    this.chart.draw(inputs, () =>
      map(scene, holders, this.chart.frame.clientHeight / rem(REM_A_LABEL)),
    );
    this.listening ??= this.chart.plot.on("plotly_click", ({ points: [{ customdata }] }) =>
      this.player.choose(() => customdata),
    );
  }
}

function map(scene, holders, mostLabelled) {
  const { mission, progress, tasks } = scene;
  const everywhere = [...mission.robots, ...progress.groups.flatMap((group) => group.tasks)];
  const { project, axes } = projection(
    mission.geometry,
    everywhere.flatMap(({ position }) => (position ? [position] : [])),
  );
  const { robots, earlier } = journeys(scene);
  const points = (positions, more) => {
    const spots = positions.map((position) => (position ? project(position) : [null, null]));
    return {
      x: spots.map(([x]) => x),
      y: spots.map(([, y]) => y),
      hoverinfo: "skip",
      cliponaxis: false,
      ...more,
    };
  };
  const current = tasks.flatMap(({ position }, task) =>
    holders[task] === NOBODY ? [] : [robots[holders[task]], position, null],
  );
  const isLabelled = (task) => tasks.length <= mostLabelled || task === scene.task;
  const labelled = (ids, isShown) => ({
    mode: "markers+text",
    hoverinfo: "text",
    hovertext: ids.map(literal),
    text: ids.map((id, at) => (isShown(at) ? literal(short(id, 10)) : "")),
  });
  const traces = [
    points(
      earlier.flatMap((pair) => [...pair, null]),
      { name: "earlier", mode: "lines", line: { color: "#d3dae3", width: 1 } },
    ),
    points(current, {
      name: scene.isCommitted ? "won" : "leading",
      mode: "lines",
      line: { color: ACCENT, width: 2, dash: scene.isCommitted ? "solid" : "dot" },
    }),
    points(robots, {
      name: "robot",
      textposition: "bottom center",
      textfont: { color: SOFT },
      ...labelled(
        mission.robots.map(({ id }) => id),
        (robot) => holders.some((holder, task) => holder === robot && isLabelled(task)),
      ),
      marker: {
        size: rem(robots.length > 60 ? 0.35 : 0.55),
        color: robots.length > 60 ? FAINT : SOFT,
      },
      customdata: robots.map((_, robot) => ({ robot })),
    }),
    points(
      tasks.map(({ position }) => position),
      {
        name: "task",
        textposition: "top center",
        ...labelled(
          tasks.map(({ id }) => id),
          isLabelled,
        ),
        marker: {
          symbol: "diamond",
          size: rem(0.75),
          color: GOLD,
          line: { color: INK, width: 1 },
        },
        customdata: tasks.map((_, task) => ({ task, robot: null })),
      },
    ),
  ];
  const legend = { ...LEGEND, orientation: "v", x: 1.02, yanchor: "top" };
  return [
    traces,
    {
      ...axes,
      showlegend: true,
      legend,
      margin: { l: rem(2.6), r: rem(7), t: rem(0.8), b: rem(1.6) },
    },
  ];
}

/** Where each robot stands as this group begins, and the last assignments before it. */
function journeys({ mission, progress, group }) {
  const robots = mission.robots.map(({ position }) => position);
  const earlier = [];
  for (const { tasks, outcome } of progress.groups.slice(0, group)) {
    outcome?.winners.forEach((winner, task) => {
      const { position } = tasks[task];
      if (!winner || !position) return;
      earlier.push([robots[winner[0]], position]);
      if (mission.move) robots[winner[0]] = position;
    });
  }
  return { robots, earlier: earlier.slice(-MOST_EARLIER) };
}

/** A plane as it is; a sphere by longitude and latitude, true to scale at the middle. */
function projection(geometry, positions) {
  const east = positions[0][1];
  const project =
    geometry === "plane"
      ? (position) => position
      : ([latitude, longitude]) => [
          longitude - 360 * Math.round((longitude - east) / 360),
          latitude,
        ];
  const spots = positions.map(project);
  const [xRange, yRange] = [0, 1].map((at) => {
    const low = spots.reduce((least, spot) => Math.min(least, spot[at]), Infinity);
    const high = spots.reduce((most, spot) => Math.max(most, spot[at]), -Infinity);
    const pad = (high - low) / 20 || 1e-3;
    return [low - pad, high + pad];
  });
  const middle = ((yRange[0] + yRange[1]) / 2) * (Math.PI / 180);
  const [ticksuffix, scaleratio] =
    geometry === "plane" ? ["", 1] : ["°", 1 / Math.max(0.05, Math.cos(middle))];
  const shared = { ticksuffix, nticks: 4, automargin: true };
  const xaxis = axis({ ...shared, range: xRange });
  return {
    project,
    axes: { xaxis, yaxis: axis({ ...shared, range: yRange, scaleanchor: "x", scaleratio }) },
  };
}

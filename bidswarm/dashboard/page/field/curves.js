// The tasks over time, and what the trades did to the total.

import { Chart, LEGEND, axis, countingAxis, note, rem } from "shared/chart.js";
import { ACCENT, ALARM, GREEN, INK } from "shared/colours.js";
import { byId } from "shared/elements.js";
import { amount, worth } from "shared/words.js";

const MEASURES = { distance: "distance", wait: "mean wait", finish: "finish" };

export class Curves {
  constructor(seek) {
    this.tasks = new Chart("task-curve");
    this.trades = new Chart("trade-curve");
    this.tasks.frame.onpointerdown = (event) => seek(this.tasks.xAt(event));
    this.trades.frame.onpointerdown = (event) => this.isByTime && seek(this.trades.xAt(event));
  }

  show(field, clock, time, player) {
    this.tasks.draw([field], () => taskCurves(field.playback, clock, this.tasks));
    this.tasks.pointAt(time);
    this.trades.draw([field], () => {
      const { title, isByTime, chart } = (field.goal ? tradeCurve : totalCurve)(
        field,
        clock,
        this.trades,
        player,
      );
      byId("trade-title").textContent = title;
      this.isByTime = isByTime;
      return chart;
    });
    this.trades.pointAt(time);
    this.trades.cursor.hidden = !this.isByTime;
  }
}

const margin = (top) => ({ l: rem(3.4), r: rem(1.4), t: rem(top), b: rem(1.8), autoexpand: false });

function timeAxis(clock, { frame }) {
  const tickvals = clock.ticks(frame.clientWidth / rem(6));
  return axis({
    range: [clock.start, clock.end],
    tickvals,
    ticktext: tickvals.map((time) => clock.at(time)),
    showgrid: false,
    tickangle: 0,
  });
}

const steps = (points, style, more) => ({
  x: points.map(([x]) => x),
  y: points.map(([, y]) => y),
  mode: "lines",
  line: { shape: "hv", width: 2, simplify: true, ...style },
  ...more,
});

function taskCurves({ tasks, start, head }, clock, chart) {
  const countOf = (...states) => {
    const changes = tasks.flatMap(({ marks }) =>
      marks.map(([time, state], at) => [
        time,
        states.includes(state) - states.includes(marks[at - 1]?.[1]),
      ]),
    );
    const levels = new Map([[start, 0]]);
    let count = 0;
    for (const [time, change] of changes.sort(([one], [other]) => one - other)) {
      if (change && time <= head) levels.set(Math.max(start, time), (count += change));
    }
    return [...levels.set(head, count)];
  };
  const curves = [
    ["served", countOf("done"), { color: ACCENT, width: 2.5 }],
    ["in hand", countOf("held", "aboard"), { color: INK, width: 1 }],
    ["open", countOf("open"), { color: "#b07d00", dash: "dot" }],
    ["missed", countOf("missed"), { color: ALARM, dash: "dash" }],
  ].filter(([name, points]) =>
    name === "missed" ? points.at(-1)[1] : name === "served" || !clock.byGroups,
  );
  const traces = curves.map(([name, points, style]) =>
    steps(points, style, {
      name,
      cliponaxis: false,
      hovertemplate: `%{y:,} ${name}<extra></extra>`,
    }),
  );
  const yaxis = axis({ rangemode: "tozero", dtick: tasks.length < 6 ? 1 : undefined });
  const legend = {
    ...LEGEND,
    x: -rem(3.4) / (chart.frame.clientWidth - rem(4.8)),
    itemwidth: 30,
    font: { size: rem(0.82) },
  };
  return [
    traces,
    { xaxis: timeAxis(clock, chart), yaxis, margin: margin(2.2), showlegend: true, legend },
  ];
}

/** A day that trades at one moment goes by the trade, and any other by the clock. */
function tradeCurve({ totals, goal, playback, trades }, clock, chart) {
  const taken = playback.tasks.filter(({ marks }) => !["open", "missed"].includes(marks.at(-1)[1]));
  const scaled = (value) => (goal === "wait" ? value / Math.max(1, taken.length) : value);
  const told = (value) => (goal === "distance" ? amount(value) : clock.span(value));
  const gainful = totals.filter(([, , , gain]) => gain);
  const gained = scaled(gainful.reduce((sum, [, , , gain]) => sum + gain, 0));
  const title = `Trades ${gained < 0 ? "added" : "took"} ${told(Math.abs(gained))} ${gained < 0 ? "to" : "off"} the ${MEASURES[goal]}`;
  const style = { color: GREEN };
  const unit = clock.isSet && goal !== "distance" ? " s" : "";
  const hovertemplate = `%{y:,.5~g}${unit}<extra></extra>`;
  if (!gainful.length) {
    const hidden = { visible: false, range: [0, 1] };
    const annotations = [
      note(trades ? "no trade changed the total" : "no trades", { xref: "paper", yref: "paper" }),
    ];
    return {
      title: "Trades",
      chart: [[], { xaxis: hidden, yaxis: { ...hidden }, margin: margin(0.6), annotations }],
    };
  }
  if (totals.every(([time]) => time === totals[0][0])) {
    // Of the groups before any trade gained, only the last has all the tasks.
    const first = totals.findIndex(([, , , gain]) => gain);
    const points = totals.slice(Math.max(0, first - 1)).map(([, count, total]) => [count, total]);
    points.push([trades, points.at(-1)[1]]);
    const xaxis = countingAxis("trades", trades, { range: [points[0][0], trades * 1.02] });
    const trace = steps(
      points.map(([x, y]) => [x, scaled(y)]),
      style,
      { hovertemplate },
    );
    return {
      title,
      chart: [
        [trace],
        { xaxis, yaxis: axis({ ticksuffix: unit }), margin: { ...margin(0.6), b: rem(2.8) } },
      ],
    };
  }
  let sum = 0;
  const points = [
    [playback.start, 0],
    ...gainful.map(([time, , , gain]) => [Math.max(time, playback.start), scaled((sum -= gain))]),
    [playback.head, scaled(sum)],
  ];
  const trace = steps(points, style, { fill: "tozeroy", fillcolor: `${GREEN}18`, hovertemplate });
  return {
    title,
    isByTime: true,
    chart: [
      [trace],
      { xaxis: timeAxis(clock, chart), yaxis: axis({ ticksuffix: unit }), margin: margin(0.6) },
    ],
  };
}

function totalCurve(_, clock, chart, { mission, progress }) {
  let sum = 0;
  const settled = progress.groups.flatMap(({ outcome }) => outcome ?? []);
  const points = settled.map(({ winners }, group) => [
    group + 1,
    (sum = winners.reduce((total, winner) => total + (winner?.[1] ?? 0), sum)),
  ]);
  const trace = steps(
    [[0, 0], ...points],
    { color: GREEN, shape: "linear" },
    { hovertemplate: "%{y:,.5~g}<extra></extra>" },
  );
  const layout = { xaxis: timeAxis(clock, chart), yaxis: axis({}), margin: margin(0.6) };
  return { title: `Total ${worth(mission)}, by group`, isByTime: true, chart: [[trace], layout] };
}

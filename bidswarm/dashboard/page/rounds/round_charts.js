// Prices and agreement over the rounds of one attempt.

import { ACCENT, INK, SOFT } from "shared/colours.js";
import { Chart, LEGEND, axis, countingAxis, literal, note, rem } from "shared/chart.js";
import { byId } from "shared/elements.js";
import { NOBODY } from "rounds/views.js";
import { amount, short, worth } from "shared/words.js";

const MOST_LABELLED = 6;
const MOST_MARKERS = 60;

export class RoundCharts {
  constructor(player) {
    this.prices = new Chart("prices");
    this.agreement = new Chart("agreement");
    for (const chart of [this.prices, this.agreement]) {
      chart.frame.onpointerdown = (event) => player.slide({ round: Math.round(chart.xAt(event)) });
    }
  }

  show(scene) {
    const { replay, mission, task, round } = scene;
    byId("prices-title").textContent =
      replay.hasPrices || mission.protocol === "auction" || !replay.isRecorded
        ? "Price of each task, by round"
        : `Leaders' ${worth(mission)}s (no prices)`;
    this.prices.draw([replay, task], () =>
      replay.isRecorded ? prices(scene) : unrecorded(replay),
    );
    this.agreement.draw([replay], () =>
      replay.isRecorded ? agreement(replay) : unrecorded(replay),
    );
    for (const chart of [this.prices, this.agreement]) {
      chart.pointAt(round);
      chart.cursor.hidden = !replay.isRecorded;
    }
  }
}

function frame({ last_round: last }, top) {
  const pad = Math.max(1, last) / 40;
  return {
    margin: { l: rem(3.2), r: rem(3.9), t: rem(top), b: rem(2.8), autoexpand: false },
    xaxis: countingAxis("round", last, { range: [-pad, Math.max(1, last) + pad] }),
  };
}

function unrecorded(replay) {
  const hidden = { visible: false, range: [0, 1] };
  const annotations = [note("not recorded", { xref: "paper", yref: "paper" })];
  return [[], { ...frame(replay, 1), xaxis: hidden, yaxis: { ...hidden }, annotations }];
}

function prices(scene) {
  const { replay, tasks, task: chosen } = scene;
  const height = (task, { holder, price }) =>
    replay.hasPrices ? price : (replay.values[holder]?.[task] ?? null);
  const curves = replay.leads.map((leads, task) =>
    [...leads, { ...leads.at(-1), round: replay.last_round }].map((bid) => ({
      ...bid,
      task,
      y: height(task, bid),
    })),
  );
  const line = (points, color, width) => ({
    x: points.map((point) => point?.round ?? null),
    y: points.map((point) => point?.y ?? null),
    mode: "lines",
    line: { shape: "hv", color, width },
    hoverinfo: "skip",
  });
  const others = curves.flatMap((curve, task) => (task === chosen ? [] : [...curve, null]));
  const bids = curves[chosen].slice(0, -1).filter((bid) => bid.holder !== NOBODY);
  const markers = {
    x: bids.map((bid) => bid.round),
    y: bids.map((bid) => bid.y),
    text: bids.map((bid) =>
      literal(`${scene.name(bid.holder)}: ${amount(bid.y)}, round ${bid.round}`),
    ),
    mode: "markers",
    hoverinfo: "text",
    cliponaxis: false,
    marker: {
      size: rem(bids.length > MOST_MARKERS ? 0.3 : 0.7),
      color: bids.map((bid) => replay.colour(chosen, bid.holder)),
    },
  };
  const traces = [
    line(others, SOFT, tasks.length > MOST_LABELLED ? 0.3 : 1),
    line(curves[chosen], INK, 2.5),
    markers,
  ];
  const yaxis = axis({ rangemode: "tozero" });
  return [traces, { ...frame(replay, 0.7), yaxis, annotations: endLabels(scene, curves) }];
}

/** Each task's id at the end of its line, moved down where two would meet. */
function endLabels({ tasks, task: chosen }, curves) {
  const ends = curves.map((curve) => curve.at(-1)).filter(({ y }) => y !== null);
  const span = curves.flat().reduce((most, { y }) => Math.max(most, Math.abs(y)), 0);
  const labelled = ends.filter(({ task }) => task === chosen || tasks.length <= MOST_LABELLED);
  let ceiling = Infinity;
  return labelled
    .sort((one, other) => other.y - one.y)
    .map(({ task, y }) => {
      const at = Math.min(y, ceiling);
      ceiling = at - span / 11;
      const id = literal(short(tasks[task].id, 7));
      const place = { xref: "paper", x: 1, xanchor: "left", y: at };
      return note(id, task === chosen ? { ...place, font: { color: INK, weight: 700 } } : place);
    });
}

function agreement(replay) {
  const line = (name, counts, style) => ({
    name,
    y: counts.map((count) => count / replay.roster),
    customdata: counts,
    mode: "lines",
    line: style,
    hovertemplate: `round %{x}: %{customdata} of ${replay.roster}<extra></extra>`,
  });
  const traces = [
    line(replay.hasPrices ? "same bids" : "same holders", replay.agreeing, {
      color: ACCENT,
      width: 2.5,
    }),
    line("final view", replay.finals, { color: INK, width: 2, dash: "dot" }),
  ];
  const yaxis = axis({ range: [-0.03, 1.05], tickformat: ".0%", dtick: 0.25 });
  return [
    traces,
    { ...frame(replay, 2.2), yaxis, showlegend: true, legend: { ...LEGEND, x: -0.2 } },
  ];
}

// The whole mission: effort by group, budgets, and the total against the offline optimum.

import { ACCENT, ALARM, FAINT, INK, SOFT } from "shared/colours.js";
import { Chart, LEGEND, axis, countingAxis, literal, note, rem } from "shared/chart.js";
import { byId } from "shared/elements.js";
import { amount, short, worth } from "shared/words.js";

const MOST_BARS = 250;
const MOST_NAMED = 30;

export class MissionCharts {
  constructor(player) {
    this.effort = new Chart("effort");
    this.budgets = new Chart("budgets");
    this.total = new Chart("total");
    for (const chart of [this.effort, this.total]) {
      chart.frame.onpointerdown = (event) =>
        player.slide({ group: Math.round(chart.xAt(event)), attempt: 0, round: 0 });
    }
  }

  show(scene) {
    const { progress, mission, group, isCommitted } = scene;
    const hasBudgets = mission.robots.some(({ budget }) => budget !== null);
    byId("budgets-title").textContent = hasBudgets
      ? "Budget left, by robot"
      : "Tasks won so far (no budgets)";
    const ratio =
      progress.ratio === null ? "" : `: ${amount(100 * progress.ratio, 3)}% of the optimum`;
    const measure =
      mission.objective === "maximize"
        ? ratio
        : ratio && `: ratio ${amount(progress.ratio, 3)} to the optimum`;
    byId("total-title").textContent = `Total ${worth(mission)}${measure}`;
    const known = [
      progress.groups.findLastIndex((one) => one.outcome),
      progress.group_count,
      progress.state,
    ];
    this.effort.draw(known, () => effort(progress));
    this.total.draw(known, () => total(progress));
    this.budgets.draw([group, isCommitted], () => budgets(scene, hasBudgets));
    this.effort.pointAt(group);
    this.total.pointAt(group);
  }
}

const outcomesOf = ({ groups }) => groups.flatMap(({ outcome }) => outcome ?? []);

const byGroup = ({ group_count: count }, more) => ({
  margin: { l: rem(3.2), r: rem(0.5), t: rem(0.5), b: rem(2.8), autoexpand: false },
  xaxis: countingAxis("group", count, { range: [-0.5, Math.max(1, count) - 0.5], ...more }),
});

function effort(progress) {
  const outcomes = outcomesOf(progress);
  const layout = { ...byGroup(progress, { anchor: "y3" }), annotations: [] };
  const shape =
    outcomes.length > MOST_BARS
      ? { mode: "lines", fill: "tozeroy", line: { width: 1, color: ACCENT } }
      : { type: "bar", marker: { color: ACCENT } };
  const traces = ["rounds", "messages", "bytes"].map((name, row) => {
    const [suffix, top] = [row ? row + 1 : "", 0.91 - row * 0.345];
    const y = outcomes.map((outcome) => outcome[name]);
    const most = y.reduce((one, other) => Math.max(one, other), 1);
    layout[`yaxis${suffix}`] = axis({
      domain: [top - 0.22, top].map((edge) => Math.max(0, edge)),
      range: [0, most],
      tickvals: [most],
      tickformat: ".3~s",
    });
    layout.annotations.push(
      note(name, { xref: "paper", yref: "paper", x: 1, y: top, yanchor: "bottom", borderpad: 0 }),
    );
    return {
      ...shape,
      y,
      yaxis: `y${suffix}`,
      hovertemplate: `group %{x}: %{y:,} ${name}<extra></extra>`,
    };
  });
  return [traces, layout];
}

function total(progress) {
  const { offline, guarantee } = progress;
  let sum = 0;
  const y = outcomesOf(progress).map(({ winners }) => {
    for (const winner of winners) sum += winner?.[1] ?? 0;
    return sum;
  });
  const levels = [
    offline && ["offline optimum", offline.total, INK, "dash"],
    offline && guarantee !== null && ["guarantee", offline.total * guarantee, ALARM, "dot"],
  ].filter(Boolean);
  const traces = [
    {
      y,
      mode: y.length > MOST_NAMED ? "lines" : "lines+markers",
      line: { color: ACCENT, width: 2.5 },
      hovertemplate: "after group %{x}: %{y:,.6~g}<extra></extra>",
    },
  ];
  const shapes = levels.map(([, level, color, dash]) => ({
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: level,
    y1: level,
    line: { color, dash, width: 1.5 },
  }));
  const annotations = levels.map(([name, level, color], at) =>
    note(`${name} ${amount(level)}`, {
      xref: "paper",
      x: at,
      y: level,
      yanchor: "bottom",
      font: { color },
    }),
  );
  return [
    traces,
    { ...byGroup(progress), yaxis: axis({ rangemode: "tozero" }), shapes, annotations },
  ];
}

function budgets(scene, hasBudgets) {
  const { robots } = scene.mission;
  const won = scene.tasksWon();
  const left = robots.map(({ budget }, at) => (budget === null ? null : budget - won[at]));
  const hovertext = robots.map(({ id }, at) =>
    literal(`${id}: won ${won[at]}, left ${left[at] ?? "no limit"}`),
  );
  const bars = (name, y, marker) => ({
    type: "bar",
    name,
    y,
    marker,
    hovertext,
    hoverinfo: "text",
  });
  const hatched = {
    color: "#fff",
    line: { color: FAINT, width: robots.length > MOST_NAMED ? 0 : 1 },
    pattern: { shape: "/", fgcolor: FAINT, size: 5, solidity: 0.35 },
  };
  const traces = hasBudgets
    ? [bars("left", left, { color: ACCENT }), bars("spent", won, hatched)]
    : [bars("won", won, { color: ACCENT })];
  const every = Math.ceil(robots.length / (robots.length > MOST_NAMED ? 5 : 20));
  const tickvals = robots.map((_, at) => at).filter((at) => at % every === 0);
  const most = robots.reduce((top, { budget }, at) => Math.max(top, budget ?? won[at]), 1);
  const layout = {
    barmode: "stack",
    bargap: robots.length > 2 * MOST_NAMED ? 0 : 0.2,
    showlegend: hasBudgets,
    legend: { ...LEGEND, traceorder: "normal" },
    margin: { l: rem(3), r: rem(0.5), t: rem(hasBudgets ? 1.9 : 0.7), b: rem(2.6) },
    xaxis: axis({
      tickvals,
      showgrid: false,
      ticktext: tickvals.map((at) => literal(short(robots[at].id, 8))),
      automargin: true,
      tickfont: { size: rem(0.8), color: SOFT },
    }),
    yaxis: countingAxis("tasks", most, { range: [0, most], showgrid: true }),
  };
  return [traces, layout];
}

// The field's legend, which also counts the tasks in each state; and the swarm in a line.

import { STATES } from "field/instant.js";
import { TASK_MARKS, colourOf, disc, finish, line, robotMark, swatch } from "field/marks.js";
import { INK } from "shared/colours.js";
import { byId, html, say } from "shared/elements.js";
import { amount, counted } from "shared/words.js";

const swatches = new Map();

/** The list of robots is made anew as it plays, and painting is the dearest part of that. */
function painted(name, robot, paint) {
  const key = `${name} ${colourOf(robot)}`;
  if (!swatches.has(key)) swatches.set(key, swatch(paint));
  return swatches.get(key).cloneNode();
}

export const taskSwatch = (state) =>
  painted(state, 0, (pen, spot) => TASK_MARKS[state](pen, spot, 5.5, colourOf(0)));

export const robotSwatch = (doing, robot = 0) =>
  painted(doing, robot, (pen, [x, y]) =>
    robotMark(pen, [x - 2 * (doing === "travelling"), y], 6.5, colourOf(robot), { doing }),
  );

export function buildLegend({ robots, tasks, chargers, radio }) {
  const hasPickups = tasks.some(({ pickup }) => pickup);
  const hasWork = robots.some(({ legs }) => legs.some(({ start, end }) => end > start));
  const link = (pen, [, y]) => {
    for (const x of [8, 20]) disc(pen, [x, y], 7.5);
    finish(pen, `${colourOf(0)}30`);
    line(pen, [
      [8, y],
      [20, y],
    ]);
    finish(pen, null, INK);
  };
  const states = STATES.filter((state) => state !== "aboard" || hasPickups);
  const others = [
    hasPickups && [taskSwatch("pickup"), "pickup"],
    [robotSwatch("travelling"), "travelling"],
    hasWork && [robotSwatch("working"), "working"],
    [robotSwatch("waiting"), "waiting"],
    robots.some(({ away }) => away.length) && [robotSwatch("lost"), "lost"],
    chargers.length > 0 && [taskSwatch("charger"), "charger"],
    radio !== null && [swatch(link, 28), "in radio range"],
  ];
  byId("field-legend").replaceChildren(
    ...states.map((state) =>
      html("li", { class: "count" }, taskSwatch(state), html("b", { "data-state": state }), state),
    ),
    ...others.filter(Boolean).map((entry) => html("li", {}, entry)),
  );
}

export function showCounts({ counts, robots, radio }) {
  for (const count of byId("field-legend").querySelectorAll("[data-state]"))
    say(count, amount(counts[count.dataset.state]));
  const present = robots.filter(({ doing }) => doing !== "off shift" && doing !== "lost");
  const busy = present.filter(({ doing }) => doing !== "waiting");
  const graph = radio
    ? ` · ${counted(radio.links.length, "link")}, ${counted(radio.parts.length, "part")}`
    : "";
  say(
    byId("swarm-now"),
    `${amount(busy.length)} of ${counted(present.length, "robot")} busy${graph}`,
  );
}

// The swarm, a task or a robot in words and tables. Each account is a title, and then its parts.

import { robotSwatch, taskSwatch } from "field/legend.js";
import { html, table } from "shared/elements.js";
import { remembered } from "shared/source.js";
import { amount, counted, short, worth } from "shared/words.js";

const MOST_CHIPS = 18;
const MOST_ROBOTS = 40;
const VERBS = {
  visit: "",
  pickup: "pick up ",
  dropoff: "drop off ",
  charge: "charge",
  home: "go home",
};
const GOING = {
  visit: "going to ",
  pickup: "fetching ",
  dropoff: "bringing ",
  charge: "going to a charger",
  home: "going home",
};
const WORKING = { visit: "working on ", pickup: "picking up ", dropoff: "dropping off " };

export class Accounts {
  constructor(mission, field, clock, instant) {
    Object.assign(this, { mission, field, clock, instant });
  }

  swarm() {
    const { playback, robots, tasks } = this.instant;
    const chips = (state, heading) => {
      const found = tasks.filter((task) => task.state === state);
      const chip = ({ number }) =>
        html(
          "button",
          { class: "chip", "data-task": number },
          short(playback.tasks[number].id, 18),
        );
      const rest =
        found.length > MOST_CHIPS &&
        html("span", {}, `and ${amount(found.length - MOST_CHIPS)} more`);
      return (
        found.length > 0 &&
        html(
          "p",
          { class: "chips" },
          taskSwatch(state),
          html("b", {}, heading),
          found.slice(0, MOST_CHIPS).map(chip),
          rest,
        )
      );
    };
    const onDuty = robots.filter(({ doing }) => doing !== "off shift");
    const listed = robots.length > MOST_ROBOTS && onDuty.length ? onDuty : robots;
    const served = playback.robots.map(() => 0);
    for (const { state, robot } of tasks) if (state === "done") served[robot] += 1;
    const rows = listed
      .slice(0, MOST_ROBOTS)
      .map((pose) => [
        {},
        html(
          "span",
          { class: "named" },
          robotSwatch(pose.doing, pose.number),
          this.#robotButton(pose.number),
        ),
        pose.leg?.task != null && ["travelling", "working"].includes(pose.doing)
          ? [
              (pose.doing === "working" ? WORKING : GOING)[pose.leg.kind],
              this.#taskButton(pose.leg.task),
            ]
          : activity(pose, playback),
        amount(served[pose.number]),
      ]);
    return [
      "The swarm",
      html("p", { class: "aside" }, "Choose a task for its story, or a robot for its route."),
      chips("open", "Open"),
      chips("missed", "Missed"),
      table([["robot"], ["is"], ["served", "number"]], rows),
      listed.length > MOST_ROBOTS &&
        html("p", { class: "aside" }, `and ${counted(listed.length - MOST_ROBOTS, "more robot")}`),
    ];
  }

  async task(number) {
    const {
      field: { tales_a_block: block, revision, playback },
      mission,
    } = this;
    const { id } = playback.tasks[number];
    const tale = (await remembered(`tales/${Math.floor(number / block)}`, revision))?.[
      number % block
    ];
    if (!tale) return [`Story of ${id}`, html("p", {}, "This file had no room for it.")];
    const step = ({ time, text, why, group, attempt }) =>
      html(
        "li",
        { "data-since": time },
        this.#timeButton(time),
        html(
          "div",
          {},
          html("p", {}, text),
          why.length > 0 && html("p", { class: "aside" }, why.join(" ")),
          attempt !== null &&
            mission.trace !== "off" &&
            roundsLink(group, attempt, id, "See the rounds"),
        ),
      );
    return [
      `Story of ${id}`,
      html("p", { class: "outcome" }, tale.ending),
      html("ol", { class: "tale" }, tale.lines.map(step)),
    ];
  }

  async robot(number) {
    const {
      field: { playback, revision },
      clock,
    } = this;
    const { id, legs, busy, shift, away } = playback.robots[number];
    const bids = await remembered(`bids/${number}`, revision);
    const served = legs.filter(({ kind }) => kind === "visit" || kind === "dropoff").length;
    const distance =
      amount(legs.reduce((sum, leg) => sum + leg.distance, 0)) + (playback.centre ? " m" : "");
    const facts = [
      `${counted(served, "task")}, a distance of ${distance}${busy === null ? "" : `, ${Math.round(100 * busy)}% busy`}.`,
      shift.some((time) => time !== null) &&
        `Its shift: ${["from", "until"].flatMap((word, at) => (shift[at] === null ? [] : `${word} ${clock.at(shift[at])}`)).join(" ")}.`,
      ...away.map(
        ([since, back, reason]) =>
          `${clock.when(since)} it was lost (${reason})${back === null ? "" : `, until ${clock.at(back)}`}.`,
      ),
    ];
    const stops = legs.map((leg) => [
      { "data-since": leg.leave },
      this.#timeButton(leg.start),
      [VERBS[leg.kind], leg.task !== null && this.#taskButton(leg.task)],
      amount(leg.distance, 3),
    ]);
    return [
      html("span", { class: "named" }, robotSwatch("waiting", number), `Route of ${id}`),
      html("p", { class: "outcome", id: "robot-now" }),
      html("p", { class: "aside" }, facts.filter(Boolean).join(" ")),
      stops.length > 0 && table([[this.#timeHeading()], ["stop"], ["distance", "number"]], stops),
      html("h3", {}, "What it bid"),
      this.#bids(number, bids),
    ];
  }

  #bids(number, bids) {
    const {
      field: { playback },
      mission,
    } = this;
    if (!bids?.count)
      return html(
        "p",
        { class: "aside" },
        mission.trace === "off" ? "The run had --trace off." : "No bid of it is on record.",
      );
    const rows = bids.latest.map(([time, group, attempt, task, size, value, winner, winning]) => [
      { "data-since": time, class: winner === number ? "won" : "" },
      this.#timeButton(time),
      [this.#taskButton(task), size > 1 && ` +${size - 1}`],
      value === null ? "no fit" : amount(value),
      roundsLink(
        group,
        attempt,
        playback.tasks[task].id,
        winner === number ? "won" : `${short(playback.robots[winner].id, 12)} (${amount(winning)})`,
      ),
    ]);
    const cut =
      bids.count > rows.length &&
      html("p", { class: "aside" }, `The last ${rows.length} of ${amount(bids.count)}.`);
    return [
      cut,
      table(
        [[this.#timeHeading()], ["task"], [`its ${worth(mission)}`, "number"], ["went to"]],
        rows,
      ),
    ];
  }

  #timeHeading() {
    return this.clock.byGroups ? "group" : "time";
  }

  #timeButton(time) {
    return html(
      "button",
      { class: "time", "data-time": time, title: "Go to this time" },
      this.clock.at(time),
    );
  }

  #taskButton(task) {
    return html("button", { "data-task": task }, short(this.field.playback.tasks[task].id, 24));
  }

  #robotButton(robot) {
    return html("button", { "data-robot": robot }, short(this.field.playback.robots[robot].id, 16));
  }
}

const roundsLink = (group, attempt, task, text) =>
  html(
    "a",
    {
      href: `#${new URLSearchParams({ group, attempt, task })}`,
      title: "The rounds in which this was settled",
    },
    text,
  );

export function activity({ doing, leg, lost }, { tasks }) {
  if (doing === "lost") return `lost (${lost})`;
  const verbs = { travelling: GOING, working: WORKING }[doing];
  if (!verbs) return doing;
  return (verbs[leg.kind] ?? "at home") + (tasks[leg.task]?.id ?? "");
}

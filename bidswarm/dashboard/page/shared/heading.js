// The top of the page: what this run is, its totals, and whatever it lacks.

import { byId, html } from "shared/elements.js";
import { ServerGone, isServed } from "shared/source.js";
import { amount, counted, worth } from "shared/words.js";

let serverGone = null;

/** A day brings totals of its own. `scene` is the rounds on show, if they are. */
export function showHeading(
  { mission, progress },
  { scene, totals = totalsOf(mission, progress) },
) {
  const { name, robots, protocol, policy, timing } = mission;
  const state = progress.state === "running" && !isServed ? "unfinished" : progress.state;
  document.title = `${name} · bidswarm`;
  showState(serverGone ? "disconnected" : state);
  const size = [counted(robots.length, "robot"), counted(progress.group_count, "group")];
  byId("about").textContent = [name, ...size, protocol, policy, timing].join(" · ");
  const total = ([label, text]) => html("div", {}, html("dt", {}, label), html("dd", {}, text));
  byId("totals").replaceChildren(...totals.map(total));
  showNotes([
    serverGone?.message,
    ...progress.notes,
    state === "interrupted" &&
      "The run was interrupted, and is shown as far as it went. `bidswarm resume` finishes it.",
    ...(scene ? gaps(scene) : []),
    !progress.groups.length &&
      (state === "running" ? "No group has been revealed yet." : "This run has no groups."),
  ]);
}

export function showError(error) {
  if (error instanceof ServerGone) {
    serverGone = error;
    showState("disconnected");
  }
  showNotes([error.message]);
}

function showState(state) {
  Object.assign(byId("state"), { textContent: state, className: `badge ${state}` });
}

function showNotes(notes) {
  const text = notes.filter(Boolean).join(" ");
  Object.assign(byId("notes"), { textContent: text, hidden: !text });
}

function totalsOf(mission, { groups }) {
  const outcomes = groups.flatMap(({ outcome }) => outcome ?? []);
  const fates = outcomes.flatMap(({ winners }) => winners);
  const winners = fates.filter(Boolean);
  const sum = (items, part) => items.reduce((total, item) => total + item[part], 0);
  return [
    ["assigned", `${amount(winners.length)} of ${amount(fates.length)}`],
    [worth(mission), amount(sum(winners, 1), 6)],
    ["rounds", amount(sum(outcomes, "rounds"))],
    ["messages", amount(sum(outcomes, "messages"))],
  ];
}

function gaps({ mission, progress, replay, outcome, tasks, isLastAttempt }) {
  const isDue = mission.trace !== "off" && outcome && tasks.length && progress.state !== "running";
  if (mission.is_day && !replay.isRecorded) return [];
  if (replay.too_long)
    return ["This attempt is too long to replay whole. `bidswarm trace` has the rest."];
  return [
    replay.dropped && `The trace lacks ${counted(replay.dropped, "event")} of this attempt.`,
    isDue && isLastAttempt && !replay.committed && "The trace stops short of this group's commit.",
  ];
}

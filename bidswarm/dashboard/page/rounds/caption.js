// What is happening in this round, in a sentence or two.

import { NOBODY } from "rounds/views.js";
import { amount, counted, worth } from "shared/words.js";

const SURVEY_PHASE = 1;
const MOST_NAMED = 2;

export function caption(scene) {
  const { replay, outcome, tasks, round } = scene;
  if (!tasks.length && !scene.mission.is_day) return "This group has no tasks.";
  if (!tasks.length) return "The trace has no auction of this group.";
  if (scene.isCommitted) return committed(scene);
  if (!replay.isRecorded) return "Nothing is recorded of this group so far.";
  if (scene.isLastRound && !scene.isLastAttempt) {
    return (
      "This attempt is given up here: a robot or link is lost, or the driver stopped. " +
      "The robots that are left start the group again."
    );
  }
  if (scene.isLastRound && outcome && scene.progress.state !== "running") {
    return "The trace of this group stops here.";
  }
  if (scene.mission.protocol === "auction" && replay.phases[round] === SURVEY_PHASE) {
    return "Before bidding, the robots pool the range of their values, to choose the size of a raise.";
  }
  return [opening(scene), lead(scene), round > 0 && moves(scene), finality(scene)]
    .flat()
    .filter(Boolean)
    .join(" ");
}

function committed(scene) {
  const { outcome, tasks, task, mission } = scene;
  const winner = outcome.winners[task];
  const fate = winner
    ? `${scene.name(winner[0])} (${worth(mission)} ${amount(winner[1])})`
    : "nobody";
  // A day's counts are of the whole group, which may be many trades.
  if (mission.is_day) return `All robots agree: ${tasks[task].id} goes to ${fate}.`;
  return (
    `All robots agree, after ${counted(outcome.rounds, "round")} and ` +
    `${counted(outcome.messages, "message")}: ${tasks[task].id} goes to ${fate}.`
  );
}

function opening({ replay: { phases }, round }) {
  if (round === 0) return "Each robot starts alone, knowing only its own values.";
  return phases[round] > phases[round - 1]
    ? `Phase ${phases[round]} begins, and bidding opens anew.`
    : "";
}

function lead(scene) {
  const { holder, price } = scene.leading(scene.task);
  const task = scene.tasks[scene.task].id;
  if (holder === NOBODY) return `Nobody holds ${task}.`;
  const bid = price === null ? `claim to ${task}` : `bid of ${amount(price)} on ${task}`;
  const reach = `${amount(scene.knowing(scene.task))} of ${counted(scene.replay.roster, "robot")}`;
  return `${scene.name(holder)}'s ${bid} leads, and has reached ${reach}.`;
}

function moves(scene) {
  const entries = scene.replay.entries(scene.round);
  const who = (wanted) => {
    const found = entries.filter(([kind, , task]) => kind === wanted && task === scene.task);
    const names = found.map(([, robot]) => scene.name(robot));
    return names.length > MOST_NAMED ? counted(names.length, "robot") : names.join(" and ");
  };
  const [outbid, bidding] = [who("outbid"), scene.replay.hasPrices && who("bid")];
  if (outbid || bidding) {
    return [
      outbid && `${outbid} just learnt of losing it.`,
      bidding && `${bidding} just bid on it.`,
    ];
  }
  const others = new Set(entries.flatMap(([kind, , task]) => (kind === "bid" ? [task] : [])));
  if (!others.size || !scene.replay.hasPrices) return [];
  const ids = [...others].map((task) => scene.tasks[task].id);
  return [
    `New bids are on ${ids.length > MOST_NAMED ? counted(ids.length, "other task") : ids.join(" and ")}.`,
  ];
}

function finality({ replay, round }) {
  const finals = replay.finals[round];
  if (finals) return `${counted(finals, "view")} ${finals === 1 ? "is" : "are"} final.`;
  const isKnownToAll = replay.agreeing[round] === replay.roster;
  return isKnownToAll ? "All views match, but no robot can tell yet that all others are done." : "";
}

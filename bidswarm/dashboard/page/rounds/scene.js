// All that the panels need to draw one moment of a mission.

import { Replay } from "rounds/replay.js";
import { inSitting, narrowed } from "rounds/sitting.js";
import { remembered } from "shared/source.js";
import { NOBODY, same } from "rounds/views.js";

const clamp = (value, last) => Math.max(0, Math.min(value, last));

export async function replaysOf(mission, progress, group) {
  const { tasks, revision, outcome } = progress.groups[group];
  // A sitting has its winners in it.
  const version = `${revision} ${mission.has_sittings && Boolean(outcome)}`;
  return remembered(`group/${group}`, version, (attempts) =>
    (attempts?.length ? attempts : [null]).map(
      (one) => new Replay(narrowed(mission, one), (one?.lots ?? tasks).length, one),
    ),
  );
}

export class Scene {
  /**
   * The scene nearest to `wanted`, in which `attempt` counts from 0 and Infinity is the last.
   * An address names the attempt by its `number` instead, and the task by its `id`.
   */
  static async load(whole, progress, wanted) {
    const group = clamp(wanted.group, progress.groups.length - 1);
    const { revision } = progress.groups[group];
    const replays = await replaysOf(whole, progress, group);
    const named = replays.findIndex(({ number }) => number >= wanted.number);
    const attempt = clamp(
      wanted.number ? (named < 0 ? Infinity : named) : wanted.attempt,
      replays.length - 1,
    );
    const replay = replays[attempt];
    const { mission } = replay;
    const { tasks, outcome } = inSitting(progress.groups[group], replay);
    const round = clamp(wanted.round, replay.last_round);
    const found = tasks.findIndex(({ id, lot }) => (lot ?? [id]).includes(wanted.id));
    const task = clamp(found < 0 ? wanted.task : found, tasks.length - 1);
    const robot = wanted.robot < mission.robots.length ? wanted.robot : null;
    const scene = Object.assign(new Scene(), {
      mission,
      progress,
      tasks,
      outcome,
      replays,
      replay,
    });
    Object.assign(scene, { group, attempt, round, task, robot, messages: [] });
    if (mission.trace === "messages" && replay.isRecorded) {
      const block = Math.floor(round / mission.rounds_a_block);
      const rounds = await remembered(`messages/${group}/${replay.number}/${block}`, revision);
      const local = (value, at) =>
        at % 3 < 2 && replay.members ? replay.members.indexOf(value) : value;
      scene.messages = (rounds?.[round] ?? []).map(local);
    }
    return scene;
  }

  async story() {
    if (this.mission.is_day) return this.replay.stories?.[this.task];
    const { revision } = this.progress.groups[this.group];
    const version = `${revision} ${Boolean(this.outcome)} ${this.progress.state}`;
    return (await remembered(`stories/${this.group}`, version))?.[this.task];
  }

  get views() {
    return this.replay.at(this.round);
  }

  get isLastRound() {
    return this.round === this.replay.last_round;
  }

  get isLastAttempt() {
    return this.attempt === this.replays.length - 1;
  }

  get isCommitted() {
    const isWhole = this.replay.committed || !this.replay.isRecorded;
    return Boolean(this.outcome && isWhole && this.isLastRound);
  }

  /** The groups whose outcome is known at this moment. */
  get settledGroups() {
    return this.progress.groups
      .slice(0, this.group + this.isCommitted)
      .filter((one) => one.outcome);
  }

  name(robot) {
    return robot === NOBODY ? "nobody" : this.mission.robots[robot].id;
  }

  leading(task) {
    if (this.replay.isRecorded) return this.views.leading[task];
    return { holder: this.outcome?.winners[task]?.[0] ?? NOBODY, price: null };
  }

  knowing(task) {
    const bid = this.leading(task);
    if (bid.holder === NOBODY) return 0;
    return this.views.robots.filter((robot) => same(robot.beliefs[task], bid)).length;
  }

  /** Why each absent robot is absent, by its number. */
  absences() {
    const { replay, group } = this;
    const reasons = new Map(replay.absent.map((robot) => [robot, "absent"]));
    this.views.robots.forEach(({ lost }, robot) => lost && reasons.set(robot, "lost"));
    for (const [robot, since, returned, reason] of replay.members ? [] : this.progress.lost) {
      const isAway = since <= group && group < (returned ?? Infinity);
      if (replay.isRecorded ? since <= group && reasons.has(robot) : isAway)
        reasons.set(robot, reason);
    }
    return reasons;
  }

  tasksWon() {
    const won = this.mission.robots.map(() => 0);
    for (const { outcome } of this.settledGroups) {
      for (const winner of outcome.winners) if (winner) won[winner[0]] += 1;
    }
    return won;
  }
}

// All that the panels need to draw one moment of a mission.

import { Replay } from "replay.js";
import { remembered } from "source.js";
import { NOBODY, same } from "views.js";

const clamp = (value, last) => Math.max(0, Math.min(value, last));

export async function replaysOf(mission, progress, group) {
  const { tasks, revision } = progress.groups[group];
  return remembered(`group/${group}`, revision, (attempts) =>
    (attempts?.length ? attempts : [null]).map((one) => new Replay(mission, tasks.length, one)),
  );
}

export class Scene {
  /** The scene nearest to `wanted`, in which `attempt` counts from 0 and Infinity is the last. */
  static async load(mission, progress, wanted) {
    const group = clamp(wanted.group, progress.groups.length - 1);
    const { tasks, outcome, revision } = progress.groups[group];
    const replays = await replaysOf(mission, progress, group);
    const attempt = clamp(wanted.attempt, replays.length - 1);
    const replay = replays[attempt];
    const round = clamp(wanted.round, replay.last_round);
    const task = clamp(wanted.task, tasks.length - 1);
    const scene = Object.assign(new Scene(), {
      mission,
      progress,
      tasks,
      outcome,
      replays,
      replay,
    });
    Object.assign(scene, { group, attempt, round, task, robot: wanted.robot, messages: [] });
    if (mission.trace === "messages" && replay.isRecorded) {
      const block = Math.floor(round / mission.rounds_a_block);
      const rounds = await remembered(`messages/${group}/${replay.number}/${block}`, revision);
      scene.messages = rounds?.[round] ?? [];
    }
    return scene;
  }

  async story() {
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
    for (const [robot, since, returned, reason] of this.progress.lost) {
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

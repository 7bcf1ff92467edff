// The buttons, sliders, keys and clicks; and a moment named in the address.

import { byId, html, options } from "shared/elements.js";
import { inTurn } from "shared/keys.js";
import { isServed } from "shared/source.js";
import { amount } from "shared/words.js";

export function connectControls(player) {
  const number = (event) => Number(event.target.value);
  byId("play").onclick = () => player.togglePlaying();
  byId("follow").onclick = () => player.toggleFollowing();
  byId("back").onclick = () => player.step(-1);
  byId("forward").onclick = () => player.step(1);
  byId("speed").onchange = (event) => (player.roundsPerS = number(event));
  byId("group").oninput = (event) => player.slide({ group: number(event), attempt: 0, round: 0 });
  byId("round").oninput = (event) => player.slide({ round: number(event) });
  byId("attempt").onchange = (event) => player.slide({ attempt: number(event), round: 0 });
  byId("robot").onchange = (event) => {
    const robot = event.target.value ? number(event) : null;
    player.choose(() => ({ robot }));
  };
  // Not `click`: while playing, what was pressed is redrawn before it is released.
  document.querySelector("#rounds-view main").onpointerdown = (event) =>
    point(player, event.target);
  for (const panel of document.querySelectorAll("#swarm, #rounds-view section:has(.chart)")) {
    const button = html(
      "button",
      { class: "enlarge", "aria-label": "Enlarge or restore this panel" },
      "⤢",
    );
    button.onclick = () => {
      panel.classList.toggle("enlarged");
      dispatchEvent(new Event("resize"));
    };
    panel.append(button);
  }
}

function point(player, target) {
  const { robot, task, attempt, round } =
    target.closest("[data-robot], [data-task], [data-round]")?.dataset ?? {};
  if (robot) player.choose(() => ({ robot: Number(robot) }));
  if (task) player.choose(() => ({ task: Number(task), robot: null }));
  if (round) player.go(() => ({ attempt: Number(attempt), round: Number(round) }));
}

export function press(player, event) {
  const { key, shiftKey } = event;
  if (!player.scene) return;
  const next = (at, count) => inTurn(at, count, shiftKey);
  const action = {
    " ": () => player.togglePlaying(),
    arrowleft: () => (shiftKey ? player.stepGroup(-1) : player.step(-1)),
    arrowright: () => (shiftKey ? player.stepGroup(1) : player.step(1)),
    home: () => player.go(() => ({ round: 0 })),
    end: () => player.go(() => ({ round: Infinity })),
    t: () => player.choose(({ task, tasks }) => ({ task: next(task, tasks.length), robot: null })),
    r: () => player.choose(({ robot, mission }) => ({ robot: next(robot, mission.robots.length) })),
    l: () => player.toggleFollowing(),
    escape: () => player.choose(() => ({ robot: null })),
    "?": () => byId("guide").togglePopover(),
  }[key.toLowerCase()];
  action?.();
  if (action && key !== "Escape") event.preventDefault();
}

export function showControls({ scene, progress, isPlaying, isFollowing }) {
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  byId("follow").hidden = !isServed || progress.state !== "running";
  byId("follow").textContent = isFollowing ? "Following live" : "Follow live";
  byId("follow").ariaPressed = isFollowing;
  if (!scene) return;
  const { group, round, replay, replays } = scene;
  Object.assign(byId("group"), { max: progress.groups.length - 1, value: group });
  Object.assign(byId("round"), {
    max: replay.last_round,
    value: round,
    disabled: !replay.isRecorded,
  });
  byId("group-name").value = `Group ${amount(group)}`;
  byId("round-name").value = scene.isCommitted ? "Committed" : `Round ${amount(round)}`;
  const attempts = byId("attempt");
  options(attempts, replays, ({ number }) => `Attempt ${number}`);
  options(byId("robot"), scene.mission.robots, ({ id }) => id, "robot…");
  Object.assign(attempts, { hidden: replays.length < 2, value: scene.attempt });
  byId("robot").value = scene.robot ?? "";
}

/** As in #group=2&attempt=1&round=5&task=t7. */
export function placeInAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const whole = (name, usual) => (/^\d+$/.test(given.get(name)) ? Number(given.get(name)) : usual);
  if (!given.has("group") && !given.has("round")) return {};
  return {
    group: whole("group", 0),
    number: whole("attempt", 1) || 1,
    round: whole("round", 0),
    id: given.get("task"),
  };
}

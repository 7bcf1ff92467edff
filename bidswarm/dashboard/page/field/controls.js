// The field's buttons, slider, pointer and keys.

import { activity } from "field/accounts.js";
import { poseAt } from "field/instant.js";
import { LENGTHS_S } from "field/transport.js";
import { byId, html, options, say } from "shared/elements.js";
import { inTurn } from "shared/keys.js";

const [STEP, ZOOM] = [0.005, 1.6];
const [DRAG_PX, MOUSE_REACH_PX, FINGER_REACH_PX] = [5, 14, 24];

export function connectControls(view) {
  const {
    transport,
    stage: { camera },
  } = view;
  const on = (id, kind, action) =>
    byId(id).addEventListener(kind, (event) => {
      action(event);
      view.redraw();
    });
  const picked = ({ target: { value } }) => (value ? Number(value) : null);
  const label = (seconds) => `all in ${seconds < 60 ? `${seconds} s` : `${seconds / 60} min`}`;
  byId("field-speed").append(...LENGTHS_S.map((value) => html("option", { value }, label(value))));
  byId("field-speed").value = transport.lengthS;
  on("field-play", "click", () => transport.togglePlaying());
  on("field-follow", "click", () => transport.toggleFollowing());
  on("field-speed", "change", (event) => (transport.lengthS = picked(event)));
  on("time", "input", (event) => transport.seek(picked(event)));
  on("pick-task", "change", (event) => view.find({ task: picked(event) }));
  on("pick-robot", "change", (event) => view.find({ robot: picked(event) }));
  on("unpick", "click", () => view.choose({}));
  on("zoom-in", "click", () => view.zoomIn(ZOOM));
  on("zoom-out", "click", () => camera.zoomBy(1 / ZOOM));
  on("zoom-fit", "click", () => camera.zoomBy(0));
  on("detail", "click", ({ target }) => {
    const { task, robot, time } = target.closest("button")?.dataset ?? {};
    if (task) view.choose({ task: Number(task) });
    if (robot) view.choose({ robot: Number(robot) });
    if (time) transport.seek(Number(time));
  });
  connectField(view, on);
  connectTimeline(view, on);
}

function connectField(view, on) {
  const {
    stage,
    stage: { camera },
  } = view;
  const spotOf = (event) => [event.offsetX, event.offsetY];
  const targetOf = (event) =>
    stage.targetAt(spotOf(event), event.pointerType === "touch" ? FINGER_REACH_PX : MOUSE_REACH_PX);
  let grip = null;
  // What was pressed may have driven on before it is released.
  on("field", "pointerdown", (event) => {
    grip = { spot: spotOf(event), target: targetOf(event), isDragged: false };
    event.target.setPointerCapture(event.pointerId);
  });
  on("field", "pointerup", () => {
    if (grip && !grip.isDragged) view.choose(grip.target ?? {});
    grip = null;
  });
  on("field", "pointercancel", () => (grip = null));
  on("field", "dblclick", (event) => camera.zoomBy(ZOOM, camera.point(spotOf(event))));
  // A plain wheel scrolls the page. A pinch on a touchpad comes as a wheel with Ctrl.
  on("field", "wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    camera.zoomBy(
      Math.exp(Math.max(-0.4, Math.min(-event.deltaY / 100, 0.4))),
      camera.point(spotOf(event)),
    );
  });
  byId("field").onpointerleave = () => showTip();
  byId("field").onpointermove = (event) => {
    const target = !grip && targetOf(event);
    event.target.style.cursor = target ? "pointer" : camera.zoom > 1 ? "grab" : "";
    showTip(target && describe(view.instant, target), event);
    const moved = grip && spotOf(event).map((value, axis) => value - grip.spot[axis]);
    if (!moved || (!grip.isDragged && Math.hypot(...moved) < DRAG_PX)) return;
    Object.assign(grip, { spot: spotOf(event), isDragged: true });
    camera.drag(...moved);
    view.redraw();
  };
}

function connectTimeline(view, on) {
  const { timeline, transport } = view;
  on("timeline", "click", (event) => {
    const { robot, time } = timeline.at(event);
    view.choose({ robot });
    if (time !== null) transport.seek(time);
  });
  on("timeline-axis", "click", (event) => transport.seek(timeline.at(event).time ?? -Infinity));
  byId("timeline").onpointerleave = () => showTip();
  byId("timeline").onpointermove = (event) => {
    const { playback } = view.instant;
    const { robot: number, time } = timeline.at(event);
    const robot = playback.robots[number];
    if (!robot || time === null || time > playback.head) return showTip(robot?.id, event);
    showTip(
      `${view.clock.running(time)}, ${robot.id}: ${activity(poseAt(robot, time), playback)}`,
      event,
    );
  };
}

function describe({ playback, robots, tasks }, { robot, task }) {
  if (task === undefined)
    return `${playback.robots[robot].id}: ${activity(robots[robot], playback)}`;
  const { state, robot: holder } = tasks[task];
  const by =
    holder === null ? "" : ` ${state === "aboard" ? "" : "by "}${playback.robots[holder].id}`;
  return `${playback.tasks[task].id}: ${state}${by}`;
}

function showTip(text, event) {
  const tip = Object.assign(byId("tip"), {
    textContent: text || "",
    hidden: !text || event.pointerType === "touch",
  });
  if (tip.hidden) return;
  const left = Math.min(
    event.clientX + 14,
    document.documentElement.clientWidth - tip.offsetWidth - 4,
  );
  Object.assign(tip.style, { left: `${left}px`, top: `${event.clientY - tip.offsetHeight - 8}px` });
}

export function press(view, event) {
  const { key, shiftKey } = event;
  const {
    transport,
    chosen,
    stage: { camera },
    field: { playback },
  } = view;
  const next = (at, { length }) => (length ? inTurn(at, length, shiftKey) : null);
  const action = {
    " ": () => transport.togglePlaying(),
    arrowleft: () => transport.stepBy(-STEP * (shiftKey ? 10 : 1)),
    arrowright: () => transport.stepBy(STEP * (shiftKey ? 10 : 1)),
    home: () => transport.seek(-Infinity),
    end: () => transport.seek(Infinity),
    t: () => view.find({ task: next(chosen.task, playback.tasks) }),
    r: () => view.find({ robot: next(chosen.robot, playback.robots) }),
    l: () => transport.toggleFollowing(),
    escape: () => view.choose({}),
    "+": () => view.zoomIn(ZOOM),
    "=": () => view.zoomIn(ZOOM),
    "-": () => camera.zoomBy(1 / ZOOM),
    0: () => camera.zoomBy(0),
    "?": () => byId("field-guide").togglePopover(),
  }[key.toLowerCase()];
  action?.();
  if (action && key !== "Escape") event.preventDefault();
  view.redraw();
}

export function showControls({ transport, clock, chosen, stage, field: { playback } }) {
  const { time, isPlaying, isFollowing, isLive } = transport;
  say(byId("field-play"), isPlaying ? "Pause" : "Play");
  say(byId("field-follow"), isFollowing ? "Following live" : "Follow live");
  say(byId("time-name"), clock.running(time));
  Object.assign(byId("field-follow"), { hidden: !isLive, ariaPressed: isFollowing });
  Object.assign(byId("time"), {
    min: playback.start,
    max: playback.end,
    value: time,
    ariaValueText: clock.running(time),
  });
  for (const [kind, items] of [
    ["task", playback.tasks],
    ["robot", playback.robots],
  ]) {
    const select = byId(`pick-${kind}`);
    if (select.length !== items.length + 1) options(select, items, ({ id }) => id, `${kind}…`);
    if (select.value !== `${chosen[kind] ?? ""}`) select.value = chosen[kind] ?? "";
  }
  byId("unpick").disabled = chosen.task === null && chosen.robot === null;
  byId("field").classList.toggle("zoomed", stage.camera.zoom > 1);
}

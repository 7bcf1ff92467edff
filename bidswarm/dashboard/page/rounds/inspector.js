// The group's tasks; and one task's story, or one robot's view.

import { byId, html, table } from "shared/elements.js";
import { NOBODY, same } from "rounds/views.js";
import { amount, counted, worth } from "shared/words.js";

const MOST_ROWS = 300;

export function showTasks(scene) {
  const { replay, isCommitted } = scene;
  const columns = [
    [replay.occasion === "trade" ? "lot" : "task"],
    [isCommitted ? "winner" : "leader"],
    [replay.hasPrices ? "price" : worth(scene.mission), "number"],
    [replay.isRecorded ? "known to" : "", "number"],
  ];
  const rows = aroundChosen(scene).map((task) => {
    const { holder, price } = scene.leading(task);
    const value =
      replay.values[holder]?.[task] ?? (isCommitted ? scene.outcome.winners[task]?.[1] : null);
    return [
      { "data-task": task, "aria-current": task === scene.task },
      scene.tasks[task].id,
      scene.name(holder),
      amount(replay.hasPrices ? price : value),
      replay.isRecorded ? `${scene.knowing(task)} of ${replay.roster}` : "",
    ];
  });
  const list = byId("tasks");
  const wasChosen = list.querySelector("[aria-current=true]")?.dataset.task;
  list.replaceChildren(table(columns, rows), ...rest(scene));
  const chosen = list.querySelector("[aria-current=true]");
  if (wasChosen && chosen && chosen.dataset.task !== wasChosen)
    chosen.scrollIntoView({ block: "nearest" });
}

export async function showInspector(scene, isStillWanted) {
  const isStory = scene.robot === null;
  const content = isStory ? story(scene, await scene.story()) : view(scene);
  if (!isStillWanted()) return;
  const title = isStory
    ? `Story of ${scene.tasks[scene.task]?.id ?? "a task"}`
    : `View of ${scene.name(scene.robot)} at round ${amount(scene.round)}`;
  byId("inspector").replaceChildren(...content);
  if (isStory && title !== byId("inspector-title").textContent) byId("inspector").scrollTop = 0;
  byId("inspector-title").textContent = title;
}

function story({ replays, replay, round }, told) {
  if (!told) return [html("p", {}, "There is no story to tell here.")];
  const steps = told.steps.map(([number, at, text], index) => {
    const order = number - replay.number || at - round;
    const attempt = replays.findIndex((one) => one.number === number);
    const opens = replays.length > 1 && number !== told.steps[index - 1]?.[0];
    const step = html(
      "li",
      {
        class: order > 0 ? "later" : order ? "" : "now",
        "data-attempt": attempt,
        "data-round": at,
      },
      html("span", {}, `round ${amount(at)}`),
      html("span", {}, text),
    );
    return [opens && html("h3", {}, `Attempt ${number}`), step];
  });
  const verdict = told.verdict.map((text, at) => html("p", { class: at ? "" : "outcome" }, text));
  return [...verdict, html("ol", {}, steps)];
}

function view(scene) {
  const { robot: number, replay, mission } = scene;
  const absence = scene.absences().get(number);
  if (absence) return [html("p", {}, `It takes no part: ${absence}.`)];
  if (!replay.isRecorded) return [html("p", {}, "The trace has no views of this group.")];
  const robot = scene.views.robots[number];
  const held = robot.beliefs.findIndex(({ holder }) => holder === number);
  const stance =
    held >= 0
      ? `It holds ${scene.tasks[held].id}.`
      : robot.passed
        ? "It has passed."
        : "It holds nothing.";
  const { budget } = mission.robots[number];
  const left = budget === null ? "no limit" : counted(budget - scene.tasksWon()[number], "task");
  const relays = replay.relays?.includes(number) ? " It only passes the others' views on." : "";
  const aside = mission.has_sittings ? relays : ` Budget left: ${left}.`;
  const text =
    `${stance} It knows of ${robot.settled} of ${counted(replay.roster, "robot")} that hold a task or ` +
    `have passed${robot.final ? ", so its view is final" : ""}.${aside}`;
  const columns = [
    ["task"],
    [`its ${worth(mission)}`, "number"],
    ["holder"],
    ["price", "number"],
    [""],
  ];
  const rows = aroundChosen(scene).map((task) => {
    const [belief, value] = [robot.beliefs[task], replay.values[number]?.[task]];
    return [
      {},
      scene.tasks[task].id,
      value === null ? "forbidden" : amount(value),
      belief.holder === NOBODY ? "–" : scene.name(belief.holder),
      amount(belief.price),
      same(belief, scene.leading(task)) ? "" : "behind",
    ];
  });
  return [html("p", {}, text), table(columns, rows), ...rest(scene)];
}

function aroundChosen({ tasks, task }) {
  const first = task - (task % MOST_ROWS);
  return Array.from({ length: Math.min(MOST_ROWS, tasks.length - first) }, (_, at) => first + at);
}

function rest({ tasks, task }) {
  if (tasks.length <= MOST_ROWS) return [];
  const next = task - (task % MOST_ROWS) + MOST_ROWS;
  const attributes = { "data-task": next < tasks.length ? next : 0 };
  return [html("button", attributes, `more of the ${counted(tasks.length, "task")}`)];
}

// The communication graph: what each robot believes of one task, and how that news travels.

import { byId, html, svg } from "shared/elements.js";
import { absentBody, arrowhead, body, crossAt, newsArrow, star, towards } from "rounds/glyphs.js";
import { COLOURS, NO_COLOUR } from "shared/colours.js";
import { laidOut } from "rounds/sitting.js";
import { NOBODY, same } from "rounds/views.js";
import { amount, short } from "shared/words.js";

const LEAST_RADIUS_FOR_ALL_NEWS = 8;
const LEAST_RADIUS_FOR_NAME = 11;
const LEAST_RADIUS_FOR_BELIEF = 16;
const MOST_MESSAGES_DRAWN = 8000;

export class Graph {
  constructor({ robots, links, area: [width, height] }) {
    this.spots = robots[0]?.spot
      ? robots.map((robot) => robot.spot)
      : laidOut(robots.length, links, width, height);
    this.radius = Math.min(44, 0.185 * Math.sqrt((width * height) / robots.length) + 1.5);
    this.links = links;
    this.neighbours = robots.map(() => []);
    for (const [one, other] of links) {
      this.neighbours[one].push(other);
      this.neighbours[other].push(one);
    }
    const [side, below] =
      this.radius < LEAST_RADIUS_FOR_BELIEF
        ? [22, 22]
        : [2 * this.radius + 12, 1.7 * this.radius + 10];
    const above = 1.4 * this.radius + 4;
    byId("graph").setAttribute("viewBox", [
      -side,
      -above,
      width + 2 * side,
      height + above + below,
    ]);
  }

  show(scene) {
    const absences = scene.absences();
    const task = scene.tasks[scene.task];
    const follows = task && scene.replay.isRecorded;
    byId("graph-title").textContent = follows
      ? `Who holds ${short(task.id, 40)}? What each robot believes`
      : "Communication graph";
    const robots = this.spots.map((_, robot) => this.#robot(scene, robot, absences.get(robot)));
    byId("graph").replaceChildren(
      svg(
        "g",
        {},
        this.#links(scene, absences),
        this.#messages(scene),
        follows && this.#news(scene, absences),
      ),
      svg("g", {}, robots),
    );
    byId("legend").replaceChildren(...legend(scene, absences.size > 0));
  }

  #links({ replay }, absences) {
    const line = ([one, other]) => `M${this.spots[one]}L${this.spots[other]}`;
    const cut = new Set(replay.cut.map(String));
    const whole = this.links.filter((link) => !cut.has(String(link)));
    const isIdle = (link) => link.some((robot) => absences.has(robot));
    const width = Math.min(2, Math.max(0.15, 11 / Math.sqrt(this.links.length)));
    const draw = (links, opacity) =>
      svg("path", { class: "link", d: links.map(line).join(""), "stroke-width": width, opacity });
    return [
      draw(
        whole.filter((link) => !isIdle(link)),
        1,
      ),
      draw(whole.filter(isIdle), 0.25),
      replay.cut.map((link) => svg("path", { class: "cut", d: line(link) })),
    ];
  }

  #messages({ messages }) {
    const { spots, radius } = this;
    const [heads, crosses] = [[], []];
    for (let at = 0; at < Math.min(messages.length, 3 * MOST_MESSAGES_DRAWN); at += 3) {
      const [from, to] = [spots[messages[at]], spots[messages[at + 1]]];
      const along = Math.min(2.4 * radius, 0.48 * Math.hypot(to[0] - from[0], to[1] - from[1]));
      if (messages[at + 2]) crosses.push(crossAt(towards(from, to, along), radius / 5 + 1));
      else heads.push(arrowhead(from, to, along, radius / 3 + 1));
    }
    return [
      svg("path", { class: "message", d: heads.join("") }),
      svg("path", { class: "cross", d: crosses.join("") }),
    ];
  }

  /** An arrow to each robot that learnt of a bid, from a neighbour that knew it a round ago. */
  #news({ views, replay, task }, absences) {
    const cut = new Set(
      replay.cut.flatMap(([one, other]) => [`${one},${other}`, `${other},${one}`]),
    );
    const arrows = [];
    for (const [robot, replaced] of views.replaced) {
      const belief = views.robots[robot].beliefs[task];
      if (!replaced.has(task) || belief.holder === NOBODY || belief.holder === robot) continue;
      const teller = this.neighbours[robot].find(
        (other) =>
          !absences.has(other) &&
          !cut.has(`${robot},${other}`) &&
          same(views.beliefBefore(other, task), belief),
      );
      if (teller === undefined) continue;
      const leads = same(belief, views.leading[task]);
      const width = (this.radius / 6 + 0.8) * (leads ? 1 : 0.55);
      const colour = replay.colour(task, belief.holder);
      const arrow = newsArrow(
        this.spots[teller],
        this.spots[robot],
        this.radius - 1,
        width,
        colour,
      );
      if (leads) arrows.push(arrow);
      else if (this.radius >= LEAST_RADIUS_FOR_ALL_NEWS)
        arrows.unshift(svg("g", { opacity: 0.55 }, arrow));
    }
    return arrows;
  }

  #robot(scene, number, absence) {
    const { radius } = this;
    const look = absence ? { label: absence } : appearance(scene, number);
    const name = short(scene.name(number), 7);
    const nameSize = radius * Math.min(0.8, 2.7 / Math.max(1, name.length));
    const attributes = {
      class: "robot",
      "data-robot": number,
      transform: `translate(${this.spots[number]})`,
    };
    const label = (text) =>
      svg(
        "text",
        { class: "belief", y: radius * 1.35 + 5, "font-size": Math.max(15, radius * 0.52) },
        text,
      );
    const isChosen = number === scene.robot;
    const isRoomy = radius >= LEAST_RADIUS_FOR_BELIEF;
    return svg(
      "g",
      attributes,
      svg("title", {}, `${scene.name(number)}: ${look.label || "knows of no bid"}`),
      isChosen && svg("circle", { class: "chosen", r: radius + 5 }),
      absence ? absentBody(radius) : body(radius, look),
      !absence &&
        radius >= LEAST_RADIUS_FOR_NAME &&
        svg(
          "text",
          { class: "name", "font-size": nameSize, fill: look.knows ? "#fff" : "#17212e" },
          name,
        ),
      look.leads && star(radius * 0.7 + 5, -radius * 0.7 - 5, Math.max(10, radius * 0.6)),
      absence &&
        (isRoomy ? label(`${name}: ${short(absence.replace(/ from .*/, ""), 16)}`) : label(name)),
      !absence &&
        (isRoomy
          ? label(look.label)
          : radius < LEAST_RADIUS_FOR_NAME && (look.leads || isChosen) && label(name)),
    );
  }
}

function appearance(scene, number) {
  const { task, replay } = scene;
  if (!scene.tasks.length) return { colour: NO_COLOUR, label: "" };
  const leading = scene.leading(task);
  const robot = scene.views.robots[number];
  const belief = replay.isRecorded ? robot.beliefs[task] : leading;
  const isEmpty = belief.holder === NOBODY;
  const price = belief.price === null ? "" : ` at ${amount(belief.price, 3)}`;
  return {
    colour: replay.colour(task, belief.holder),
    isEmpty,
    knows: !isEmpty && same(belief, leading),
    leads: leading.holder === number,
    isFinal: robot.final || scene.isCommitted,
    label: isEmpty ? "" : `${short(scene.name(belief.holder), 9)}${price}`,
  };
}

function legend(scene, hasAbsences) {
  const { mission, replay, task } = scene;
  const colour = replay.colour(task, scene.tasks.length ? scene.leading(task).holder : NOBODY);
  const other = COLOURS.find((one) => one !== colour);
  const [from, to] = [
    [-14, 0],
    [14, 0],
  ];
  const bid = replay.hasPrices ? "bid" : "claim";
  const hasMessages = mission.trace === "messages";
  const entries = [
    [true, star(0, 0, 11), replay.isRecorded ? `leading ${bid}` : "won the task"],
    [replay.isRecorded, body(9, { colour, knows: true }), "knows of it"],
    [replay.isRecorded, body(9, { colour: other }), `believes another ${bid}`],
    [replay.isRecorded, body(9, { colour: NO_COLOUR, isEmpty: true }), "knows of none"],
    [true, body(9, { colour, knows: true, isFinal: true }), "final view"],
    [replay.isRecorded, newsArrow(from, to, 1, 3), "news"],
    [hasMessages, svg("path", { class: "message", d: arrowhead(from, to, 19, 10) }), "message"],
    [
      hasMessages && (mission.loss > 0 || hasAbsences || replay.cut.length),
      svg("path", { class: "cross", d: crossAt([0, 0], 5) }),
      "lost message",
    ],
    [hasAbsences, absentBody(9), "lost robot"],
    [replay.cut.length, svg("path", { class: "cut", d: `M${from}L${to}` }), "cut link"],
  ];
  return entries
    .filter(([applies]) => applies)
    .map(([, mark, text]) => html("li", {}, svg("svg", { viewBox: "-14 -12 28 24" }, mark), text));
}

// Joins the player to the panels.

import { caption } from "caption.js";
import { connectControls, placeInAddress, showControls } from "controls.js";
import { byId } from "elements.js";
import { Graph } from "graph.js";
import { showError, showHeading } from "heading.js";
import { showInspector, showTasks } from "inspector.js";
import { MissionMap } from "map.js";
import { MissionCharts } from "mission_charts.js";
import { Player } from "player.js";
import { RoundCharts } from "round_charts.js";
import { ask, loadPlotly } from "source.js";

async function main() {
  const [mission] = await Promise.all([ask("mission"), loadPlotly()]);
  const player = new Player(mission, redraw, showError);
  const panels = [
    new Graph(mission),
    new RoundCharts(player),
    new MissionMap(player),
    new MissionCharts(player),
  ];
  let isDue = false;

  // However many moves come between two frames, only the last is drawn.
  function redraw() {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  }

  function draw() {
    const { scene } = player;
    showHeading(player);
    showControls(player);
    if (!scene) return;
    byId("caption").textContent = caption(scene);
    showTasks(scene);
    for (const panel of panels) panel.show(scene);
    showInspector(scene, () => scene === player.scene).catch(showError);
  }

  await player.open(placeInAddress());
  connectControls(player);
  addEventListener("resize", redraw);
}

main().catch(showError);

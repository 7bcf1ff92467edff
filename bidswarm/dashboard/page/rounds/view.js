// The rounds of consensus: the graph of who believes what, and the panels around it.

import { caption } from "rounds/caption.js";
import { connectControls, showControls } from "rounds/controls.js";
import { Graph } from "rounds/graph.js";
import { showInspector, showTasks } from "rounds/inspector.js";
import { MissionMap } from "rounds/map.js";
import { MissionCharts } from "rounds/mission_charts.js";
import { RoundCharts } from "rounds/round_charts.js";
import { occasion } from "rounds/sitting.js";
import { byId } from "shared/elements.js";
import { showError } from "shared/heading.js";

export class RoundsView {
  constructor(player) {
    this.player = player;
    this.panels = [new RoundCharts(player)];
    byId("whole-mission").hidden = player.mission.has_sittings;
    if (!player.mission.has_sittings)
      this.panels.push(new MissionMap(player), new MissionCharts(player));
    connectControls(player);
  }

  show(clock) {
    const { player } = this;
    const { scene } = player;
    showControls(player);
    if (!scene) return;
    if (this.mission !== scene.mission)
      [this.mission, this.graph] = [scene.mission, new Graph(scene.mission)];
    const setting = occasion(scene, clock);
    Object.assign(byId("occasion"), { textContent: setting, hidden: !setting });
    byId("caption").textContent = caption(scene);
    showTasks(scene);
    for (const panel of [this.graph, ...this.panels]) panel.show(scene);
    showInspector(scene, () => scene === player.scene).catch(showError);
  }
}

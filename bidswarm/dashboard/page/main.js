// Opens the run, and shows the view that the address names: the field, or the rounds.

import { FieldView } from "field/view.js";
import { placeInAddress, press } from "rounds/controls.js";
import { Player } from "rounds/player.js";
import { RoundsView } from "rounds/view.js";
import { byId } from "shared/elements.js";
import { showError, showHeading } from "shared/heading.js";
import { isSpokenFor } from "shared/keys.js";
import { ask, loadPlotly } from "shared/source.js";

async function main() {
  const [mission] = await Promise.all([ask("mission"), loadPlotly()]);
  const player = new Player(mission, redraw, showError);
  const field = mission.has_field ? new FieldView(player, redraw) : null;
  const isOnField = () => Boolean(field) && placeInAddress().group === undefined;
  let rounds = null;
  let isDue = false;

  // However many moves come between two frames, only the last is drawn.
  function redraw() {
    if (isDue || !rounds) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  }

  function draw() {
    const onField = isOnField();
    for (const [name, isShown] of [
      ["field", onField],
      ["rounds", !onField],
    ]) {
      byId(`${name}-view`).hidden = !isShown;
      byId(`to-${name}`).ariaCurrent = isShown;
    }
    showHeading(player, { scene: onField ? null : player.scene, totals: field?.totals() });
    field?.keepUp();
    if (onField) field.show();
    else rounds.show(field?.clock);
  }

  function followAddress() {
    player.go(placeInAddress);
    if (isOnField()) field.followAddress();
    else field?.pause();
    scrollTo(0, 0);
  }

  await player.open(placeInAddress(), !field);
  await field?.open(isOnField());
  rounds = new RoundsView(player);
  byId("tabs").hidden = !field || (mission.is_day && mission.trace === "off");
  byId("to-rounds").onclick = (event) => {
    if (isOnField()) location.hash = `group=${field.group()}`;
    event.preventDefault();
  };
  document.onkeydown = (event) => {
    if (isSpokenFor(event)) return;
    if (event.key.toLowerCase() === "v" && !byId("tabs").hidden)
      byId(isOnField() ? "to-rounds" : "to-field").click();
    else if (isOnField()) field.press(event);
    else press(player, event);
  };
  onhashchange = followAddress;
  addEventListener("resize", redraw);
  redraw();
}

main().catch(showError);

// A Plotly chart in the page's style, drawn again only when what it shows has changed.

import { FAINT, INK, SOFT } from "shared/colours.js";
import { byId, html } from "shared/elements.js";

export const LEGEND = {
  orientation: "h",
  x: 0,
  y: 1,
  yanchor: "bottom",
  itemclick: false,
  itemdoubleclick: false,
};

/** Plotly reads tags and entities in any text. */
export const literal = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

let remPx = null;
addEventListener("resize", () => (remPx = null));

export const rem = (count) =>
  count * (remPx ??= parseFloat(getComputedStyle(document.documentElement).fontSize));

export const axis = (more) => ({
  fixedrange: true,
  zeroline: false,
  gridcolor: "#e9edf2",
  linecolor: FAINT,
  exponentformat: "SI",
  ...more,
});

/** For rounds and groups, which have no halves. */
export const countingAxis = (title, last, more) =>
  axis({
    title: { text: title, standoff: 4, font: { size: rem(0.88), color: SOFT } },
    showgrid: false,
    dtick: last < 6 ? 1 : undefined,
    tickangle: 0,
    ...more,
  });

export const note = (text, more) => ({ text, showarrow: false, font: { color: SOFT }, ...more });

export class Chart {
  #shown = [];

  constructor(id) {
    this.plot = html("div", { class: "plot" });
    this.frame = byId(id);
    this.frame.append(this.plot);
  }

  /** `build` gives [traces, layout], from nothing but `inputs`. */
  draw(inputs, build) {
    const size = { width: this.frame.clientWidth, height: this.frame.clientHeight };
    const shown = [...inputs, size.width, size.height];
    if (shown.every((input, at) => input === this.#shown[at])) return;
    this.#shown = shown;
    const [traces, layout] = build();
    const font = { family: getComputedStyle(this.frame).fontFamily, size: rem(0.88), color: INK };
    const style = { font, showlegend: false, dragmode: false, hovermode: "closest", ...size };
    Plotly.react(
      this.plot,
      traces,
      { ...style, ...layout },
      { displayModeBar: false, doubleClick: false },
    );
  }

  /** Where a pointer is on the x axis. It takes a fixed range and margins. */
  xAt(event) {
    const { margin, xaxis, width } = this.plot.layout;
    const share =
      (event.clientX - this.plot.getBoundingClientRect().left - margin.l) /
      (width - margin.l - margin.r);
    return xaxis.range[0] + share * (xaxis.range[1] - xaxis.range[0]);
  }

  /** Mark `x`, and fade all beyond it. This is far cheaper than drawing again. */
  pointAt(x) {
    const { margin, xaxis, width } = this.plot.layout;
    const share = (x - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    this.cursor ??= this.frame.appendChild(html("div", { class: "cursor" }));
    const edges = [
      margin.t,
      margin.r,
      margin.b,
      margin.l + share * (width - margin.l - margin.r) - 1,
    ];
    this.cursor.style.inset = edges.map((edge) => `${edge}px`).join(" ");
  }
}

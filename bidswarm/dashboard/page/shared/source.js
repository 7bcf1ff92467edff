// Where documents come from: the server, or the page itself when it was written as one file.

import { byId, html } from "shared/elements.js";

const embedded = JSON.parse(byId("documents").textContent);
const MOST_KEPT = 12;
const kept = new Map();

export const isServed = embedded === null;

export class ServerGone extends Error {}

/** Null for a document that a single file had no room for. */
export async function ask(name) {
  if (!isServed) return name in embedded ? JSON.parse(await unpack(embedded[name])) : null;
  const response = await fetch(name).catch(() => {
    throw new ServerGone(
      "The server has gone. `bidswarm view` on the run's folder brings it back.",
    );
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** As `ask`, but only once for each revision, and passed through `prepare`. */
export async function remembered(name, revision, prepare = (document) => document) {
  const known = kept.get(name);
  const entry =
    known?.revision === revision ? known : { revision, value: prepare(await ask(name)) };
  kept.delete(name);
  kept.set(name, entry);
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  return entry.value;
}

export async function loadPlotly() {
  document.head.append(html("script", {}, await unpack(byId("plotly").textContent)));
}

function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
  ).text();
}

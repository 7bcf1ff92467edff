// The page's colours, for what is drawn by script.

export const [INK, SOFT, FAINT, ACCENT, ALARM] = [
  "#17212e",
  "#556274",
  "#aab4c2",
  "#0b5cad",
  "#b3261e",
];
export const [GOLD, GREEN] = ["#ffc933", "#17753a"];

// Dark enough for white text, and apart for the common kinds of colour blindness.
export const COLOURS = [
  "#0b66b3",
  "#c44e00",
  "#00795a",
  "#a23b8c",
  "#7a6200",
  "#5b48c2",
  "#34465e",
  "#7d4a32",
];
export const NO_COLOUR = "#6b7686";

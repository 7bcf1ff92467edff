// Numbers and names as people read them.

const formats = new Map();

export function amount(value, digits = 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(digits - 1);
  const kept = Math.max(digits, Math.floor(Math.log10(size)) + 1);
  if (!formats.has(kept)) {
    formats.set(kept, new Intl.NumberFormat("en", { maximumSignificantDigits: kept }));
  }
  return formats.get(kept).format(value);
}

export const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;

export const short = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

export const worth = (mission) => (mission.objective === "maximize" ? "payoff" : "cost");

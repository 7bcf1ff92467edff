// What the views' keys have in common.

/** Whether the key is for the control that has the focus, or for the browser. */
export function isSpokenFor({ key, shiftKey, target, ctrlKey, metaKey, altKey }) {
  return (
    ctrlKey ||
    metaKey ||
    altKey ||
    target.matches("select") ||
    (target.matches("button") && key === " ") ||
    (target.matches("input") && !shiftKey && key.length > 1 && key !== "Escape")
  );
}

/** The one after `at`, or before it, going round. From null it is the first, or the last. */
export const inTurn = (at, count, backwards) =>
  ((at ?? (backwards ? 0 : -1)) + (backwards ? -1 : 1) + count) % count || 0;

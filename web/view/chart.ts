// A bar chart of one column. Its table stands beside it, so it need not give every value.

import type { Value } from "../client/description.js";
import { known } from "../client/errors.js";
import { el, svg } from "./dom.js";

const height = 100;
/** Up to so many bars have gaps between them, and each its number below. */
const few = 12;

export function chart(
  label: string,
  values: readonly Value[],
  show: (value: Value) => string,
): HTMLElement {
  const numbers = values.map(Number);
  const extreme = (sign: number): number =>
    numbers.reduce(
      (best, number, index) => (sign * number > sign * known(numbers[best]) ? index : best),
      0,
    );
  const [lowest, highest] = [extreme(-1), extreme(1)];
  const [bottom, top] = [Math.min(0, known(numbers[lowest])), Math.max(0, known(numbers[highest]))];
  const y = (number: number): string =>
    (top === bottom ? height : (height * (top - number)) / (top - bottom)).toFixed(2);
  const gap = numbers.length > 4 * few ? 0 : 0.12;
  const bars = numbers.map(
    (number, index) => `M${index + gap} ${y(0)}V${y(number)}H${index + 1 - gap}V${y(0)}Z`,
  );
  const [least, greatest] = [show(known(values[lowest])), show(known(values[highest]))];
  const ticks = numbers.length > few ? [1, numbers.length] : numbers.map((_, index) => index + 1);
  return el(
    "figure",
    { class: "chart" },
    el("figcaption", {}, label, el("small", {}, `from ${least} to ${greatest}`)),
    svg(
      "svg",
      {
        viewBox: `0 -1 ${numbers.length} ${height + 2}`,
        preserveAspectRatio: "none",
        role: "img",
        "aria-label": `Bar chart of ${label}: lowest in row ${lowest + 1}, highest in row ${highest + 1}`,
      },
      svg("path", { class: "bars", d: bars.join("") }),
      svg("path", { class: "axis", d: `M0 ${y(0)}H${numbers.length}` }),
    ),
    el(
      "div",
      { class: numbers.length > few ? "ticks ends" : "ticks", "aria-hidden": "true" },
      ticks.map((tick) => el("span", {}, tick.toLocaleString())),
    ),
  );
}

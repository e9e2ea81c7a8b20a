// The zoom control over nested communities. Level 0 is the largest.

import { h } from "../dom.js";
import * as format from "../format.js";
import { button } from "../parts.js";
import { colourClass } from "./style.js";

const isChosen = ({ communities: [own] }) => own.method.includes("chosen by search");

/** The level that the address names, or else the one that `search` would give. */
export function levelOf(pictures, named) {
  return /^\d+$/.test(named) ? Math.min(+named, pictures.length - 1) : Math.max(pictures.findIndex(isChosen), 0);
}

export function levels(pictures, current, choose) {
  function step(picture, level) {
    const { size, score } = picture.communities[0];
    return button([
      h("strong", { class: "swatch" }, format.counted(size, "member")),
      h("progress", { value: Math.max(score, 0), "aria-hidden": "true" }),
      h("small", {}, `separation ${format.share(score)}`),
      isChosen(picture) && h("small", { class: "chosen" }, "Search gives this"),
    ], () => choose(level), { class: colourClass(level), "aria-pressed": String(level === current) });
  }
  // At either end a button stays enabled, since a disabled one would lose the keyboard's focus.
  const zoom = (text, level) =>
    button(text, () => level in pictures && choose(level), { class: "small", "aria-disabled": String(!(level in pictures)) });
  return h("div", { class: "levels", role: "group", "aria-label": "Levels" },
    h("div", { class: "steps" }, pictures.map(step).reverse()),
    h("div", { class: "row spread" },
      h("small", { class: "muted" }, "Separation is the share of the members' edge weight that stays inside, less what chance would give."),
      h("div", { class: "row" }, zoom("Closer", current + 1), zoom("Wider", current - 1))));
}

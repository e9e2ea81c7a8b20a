// A small panel on a drawing, about what is selected there.

import { h, patch } from "./dom.js";
import { button } from "./parts.js";

export function createInspector(onclose) {
  const onkeydown = (event) => event.key === "Escape" && onclose();
  const element = h("aside", { class: "inspector stack", "aria-label": "Selection", "aria-live": "polite", tabindex: -1, hidden: true, onkeydown });
  return {
    element,

    show(heading, ...body) {
      const hadFocus = element.contains(document.activeElement);
      element.hidden = false;
      patch(element,
        h("header", {}, h("h3", { class: "name" }, heading), button("×", onclose, { class: "quiet small", "aria-label": "Close" })),
        body);
      if (hadFocus && !element.contains(document.activeElement)) element.focus({ preventScroll: true });
    },

    /** Moves the panel to the side opposite the selection. */
    avoid: (onLeft) => element.classList.toggle("right", onLeft),
    hide: () => (element.hidden = true),
  };
}

export const facts = (pairs) =>
  h("dl", { class: "row" }, pairs.filter(([, value]) => value != null).map(([name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, value))));

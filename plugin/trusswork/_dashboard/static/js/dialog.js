// A modal form. It stays open, and shows the error, if what it submits fails.

import { h } from "./dom.js";
import { button } from "./parts.js";

/** The dialog closes once `submit` has ended, unless `submit` returns false. `run` does the same with other work. */
export function openDialog({ heading, body, action, danger = false, wide = false, submit }) {
  const problem = h("p", { class: "notice bad", role: "alert", hidden: true });
  const confirm = h("button", { class: danger ? "primary bad" : "primary" }, action);
  const waiting = h("div", { class: "spinner", hidden: true });

  function complain(error) {
    Object.assign(problem, { textContent: error.message, hidden: false }).scrollIntoView({ block: "center" });
  }

  async function run(work) {
    if (confirm.disabled) return; // as on a double click
    [confirm.disabled, problem.hidden, waiting.hidden] = [true, true, false];
    try {
      if ((await work()) !== false) dialog.close();
    } catch (error) {
      complain(error);
    } finally {
      [confirm.disabled, waiting.hidden] = [false, true];
    }
  }

  function onsubmit(event) {
    event.preventDefault();
    run(submit);
  }

  const dialog = h("dialog", { class: wide ? "card wide" : "card", "aria-label": heading, onclose: () => dialog.remove() },
    h("form", { class: "stack", onsubmit },
      h("h2", { class: "name" }, heading),
      body,
      problem,
      h("footer", { class: "row" }, waiting, button("Cancel", () => dialog.close()), confirm)));
  document.body.appendChild(dialog).showModal();
  return { complain, run, isOpen: () => dialog.open };
}

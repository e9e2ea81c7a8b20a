// A modal form. It stays open, and shows the error, if what it submits fails.

import { h } from "./dom.js";
import { button } from "./parts.js";

export function openDialog({ heading, body, action, danger = false, wide = false, submit }) {
  const problem = h("p", { class: "notice bad", role: "alert", hidden: true });
  const confirm = h("button", { class: danger ? "primary bad" : "primary" }, action);

  function complain(error) {
    Object.assign(problem, { textContent: error.message, hidden: false }).scrollIntoView({ block: "nearest" });
  }

  async function onsubmit(event) {
    event.preventDefault();
    confirm.disabled = true;
    try {
      await submit();
      dialog.close();
    } catch (error) {
      complain(error);
    } finally {
      confirm.disabled = false;
    }
  }

  const dialog = h("dialog", { class: wide ? "card wide" : "card", "aria-label": heading, onclose: () => dialog.remove() },
    h("form", { class: "stack", onsubmit },
      h("h2", { class: "name" }, heading),
      body,
      problem,
      h("footer", { class: "row" }, button("Cancel", () => dialog.close()), confirm)));
  document.body.appendChild(dialog).showModal();
  return { complain, close: () => dialog.close() };
}

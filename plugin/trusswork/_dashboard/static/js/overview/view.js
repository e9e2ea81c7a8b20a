// The overview: the worker's figures, each index, and what went slowly or wrong.

import { h, patch } from "../dom.js";
import { button, empty, failed, loading } from "../parts.js";
import { problem, state } from "../store.js";
import { openCreate } from "./create.js";
import { indexCard } from "./index-card.js";
import { jobNotice, jobs } from "./jobs.js";
import { recent } from "./recent.js";
import { tiles } from "./tiles.js";

export function showOverview(root) {
  if (!state.worker) {
    return patch(root, state.workerError ? failed("No worker", state.workerError) : loading("Asking the worker…"));
  }
  patch(root,
    h("h1", { class: "unseen" }, "Overview"),
    tiles(state.worker, problem() ? null : state.indexes),
    h("section", { class: "stack", "aria-label": "Indexes" },
      h("header", { class: "row spread" },
        h("h2", {}, "Indexes"),
        button("Create index", () => openCreate(), { class: "primary", disabled: !state.indexes })),
      jobs().filter(({ graph }) => !state.indexes?.some(({ name }) => name === graph)).map(jobNotice),
      state.indexes?.length ? state.indexes.map(indexCard) : h("div", { class: "card", "data-key": "none" }, none())),
    recent(state.worker));
}

function none() {
  if (!state.indexes) return problem() ? failed("The indexes cannot be read", problem()) : loading("Reading the indexes…");
  return empty("No indexes yet",
    ["Create one over the nodes and relationships of this database, or load a file with ",
      h("code", {}, "trusswork load NAME FILE"), "."]);
}

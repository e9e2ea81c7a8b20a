// The dialog for a new index: the worker's suggestions, each made with one click, and a form for any other.

import { ask } from "../api.js";
import { openDialog } from "../dialog.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { button } from "../parts.js";
import { state } from "../store.js";
import { definition } from "./definition.js";
import { createDefinitionForm } from "./definition-form.js";
import { startJob } from "./jobs.js";

const FIRST_SUGGESTIONS = 3;

export function openCreate() {
  const { database } = state;
  const form = createDefinitionForm(database, (error) => complain(error));
  const suggested = h("div", { class: "suggestions" }, h("small", { class: "muted" }, "Looking at the database…"));
  const { complain, close } = openDialog({
    heading: "Create an index",
    wide: true,
    body: [
      h("section", { class: "stack", "aria-label": "Suggestions" }, h("h3", {}, "Suggested for this database"), suggested),
      h("h3", {}, "Or define your own"),
      form.element,
    ],
    action: "Create",
    submit: () => create(form.read()),
  });

  function suggestion(each) {
    const estimate = `about ${format.counted(each.nodes, "node")} and ${format.counted(each.edges, "edge")}`;
    return h("li", {},
      h("div", { class: "stack" },
        h("div", { class: "row" },
          h("strong", { class: "name" }, each.name),
          h("small", { class: "muted" }, `${estimate}, ${format.percent(each.triangleShare)} in triangles`)),
        definition(each.config, null)),
      h("div", { class: "row" },
        button("Edit", () => form.fill(each), { class: "quiet small", "aria-label": `Edit ${each.name}` }),
        button("Create", () => create(each).then(close, complain), { class: "primary small", "aria-label": `Create ${each.name}` })));
  }

  function list(all, most) {
    if (!all.length) return patch(suggested, h("small", { class: "muted" }, "There is nothing to suggest."));
    patch(suggested,
      h("ul", { class: "suggestions" }, all.slice(0, most).map(suggestion)),
      all.length > most && h("div", {}, button(`Show ${all.length - most} more`, () => list(all, Infinity), { class: "quiet small" })));
  }

  ask("suggestions", { database }).then(
    (all) => list(all, FIRST_SUGGESTIONS),
    (error) => patch(suggested, h("small", { class: "muted" }, `There are no suggestions. ${error.message}`)));
}

async function create({ name, config }) {
  if (state.indexes?.some((index) => index.name === name && index.state === "ready")) {
    throw new Error(`There is already an index called ${name}. Choose another name.`);
  }
  await startJob("create", name, config);
}

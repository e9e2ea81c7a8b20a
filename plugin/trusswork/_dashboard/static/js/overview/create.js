// The dialogs that create an index, from one of the worker's suggestions or from a form, and that alter one.

import { ask } from "../api.js";
import { openDialog } from "../dialog.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { button } from "../parts.js";
import { state } from "../store.js";
import { definition } from "./definition.js";
import { createDefinitionForm } from "./definition-form.js";
import { dismiss, startJob } from "./jobs.js";

const FIRST_SUGGESTIONS = 3;

/** `start` is a name and a config with which to fill the form. */
export function openCreate(start = null) {
  const { database } = state;
  const form = createDefinitionForm(database, (error) => dialog.complain(error), start);
  const suggested = h("div", { class: "suggestions" }, h("small", { class: "muted" }, "Looking at the database…"));
  const dialog = openDialog({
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

  function create({ name, config }) {
    if (state.indexes?.some((index) => index.name === name && index.state === "ready")) {
      throw new Error(`There is already an index called ${name}. Choose another name.`);
    }
    return begin(dialog, "create", name, config, () => openCreate({ name, config }));
  }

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
        button("Create", () => dialog.run(() => create(each)), { class: "primary small", "aria-label": `Create ${each.name}` })));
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

/** The form is filled with the index's definition, and only what the user changes is sent. */
export function openAlter({ name, definition: config }, edited = null) {
  const form = createDefinitionForm(state.database, (error) => dialog.complain(error), { name, config }, true);
  const before = form.read().config;
  if (edited) form.fill({ name, config: edited });
  const dialog = openDialog({
    heading: `Alter ${name}`,
    wide: true,
    body: [h("p", { class: "muted" }, "Searches go on meanwhile, and live communities keep their ids. The key cannot change."), form.element],
    action: "Alter",
    submit() {
      const after = form.read().config;
      const differing = Object.keys({ ...before, ...after }).filter((option) => JSON.stringify(before[option]) !== JSON.stringify(after[option]));
      if (!differing.length) throw new Error("Nothing is changed.");
      const changes = Object.fromEntries(differing.map((option) => [option, after[option] ?? null]));
      return begin(dialog, "alter", name, changes, () => openAlter({ name, definition: config }, after));
    },
  });
}

/** Waits until the worker has taken the definition, so that the form is still there if it refuses. */
async function begin(dialog, kind, name, options, edit) {
  function listed() {
    const index = state.indexes?.find((each) => each.name === name);
    return index && JSON.stringify([index.revision.split(".")[0], index.definition]);
  }
  const before = listed();
  const job = await startJob(kind, name, options, edit);
  while (!job.ended && dialog.isOpen() && [before, undefined].includes(listed())) {
    await new Promise((resume) => addEventListener("statechange", resume, { once: true }));
  }
  if (!job.error || !dialog.isOpen()) return;
  dismiss(job);
  throw new Error(job.error);
}

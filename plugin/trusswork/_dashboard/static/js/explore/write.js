// Writing an answer onto its nodes.

import { ask } from "../api.js";
import { openDialog } from "../dialog.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { field } from "../parts.js";
import { refresh } from "../store.js";
import { toast } from "../toast.js";

export function openWrite(query, { picture, inner }) {
  const label = h("input", { autocomplete: "off", spellcheck: "false" });
  const property = h("input", { autocomplete: "off", spellcheck: "false" });
  const live = h("input", { type: "checkbox" });
  openDialog({
    heading: `Write to ${format.counted(picture.counts.members, "node")}`,
    body: [
      h("div", { class: "two" },
        field("Label", label, "Every member gets it."),
        field("List property", property, "Holds a member's community numbers.")),
      inner?.length > 0 && h("p", { class: "notice" },
        "All levels are written: the label goes on the widest, and the property lists a member's levels. ",
        "To write one alone, use Search with its size."),
      h("p", { class: "notice warn" }, "Give either, or both. All other nodes of this graph lose that label or property."),
      h("label", { class: "choice" }, live, "Keep it live: follow changes to the graph"),
    ],
    action: "Write",
    submit: () => write(query, { label: label.value.trim() || null, property: property.value.trim() || null }, live),
  });
}

export function openWritePartition(query) {
  const [value = "community"] = query.options.seed_property ?? [];
  const property = h("input", { required: true, value, autocomplete: "off", spellcheck: "false" });
  const live = h("input", { type: "checkbox", checked: true });
  openDialog({
    heading: "Write a community id to every node",
    body: [
      field("Property", property, "Gets one integer."),
      h("p", { class: "notice warn" },
        "What the property holds is overwritten. Unless you gave a seed property, ids that it holds are the starting point, ",
        "so the communities may differ from those shown."),
      h("label", { class: "choice" }, live, "Keep it live: follow changes to the graph"),
    ],
    action: "Write",
    submit: () => write(query, { property: property.value.trim() }, live),
  });
}

async function write(query, target, live) {
  const { written } = await ask("write", { ...query, ...target, live: live.checked });
  toast(`Wrote to ${format.counted(written, "node")}.`);
  refresh();
}

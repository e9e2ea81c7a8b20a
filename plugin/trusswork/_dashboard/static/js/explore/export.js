// Saving what is shown as a file, which the worker writes. The file has every member, also those that a table leaves out.

import { post } from "../api.js";
import { h } from "../dom.js";
import { button } from "../parts.js";
import { toast } from "../toast.js";

const KEEP_MILLIS = 60000;

async function save(query, format) {
  try {
    const href = URL.createObjectURL(await (await post("api/export", { ...query, format })).blob());
    h("a", { href, download: `${[query.graph, query.live ?? query.search, query.id].filter(Boolean).join("-")}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLIS);
  } catch (error) {
    toast(error.message, "bad");
  }
}

export const exportButtons = (query) =>
  h("div", { class: "row export", role: "group", "aria-label": "Export" },
    h("small", { class: "muted" }, "Export"),
    ["CSV", "JSON", "GraphML"].map((name) => button(name, () => save(query, name.toLowerCase()))));

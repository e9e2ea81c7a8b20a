// The latest slow searches and errors.

import { toExplore } from "../address.js";
import { namesIn } from "../captions.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { empty, panel, table } from "../parts.js";

export function recent({ now, slowMillis, slowSearches, recentErrors }) {
  const when = ({ at }) => h("time", { title: new Date(1000 * at).toLocaleString() }, `${format.span(now - at)} ago`);
  const search = (row) => [
    h("a", { href: toExplore(row) }, format.title(row.search), row.nodes.length > 0 && ` of ${namesIn(row.graph, row.database).list(row.nodes)}`),
    !["found", "empty"].includes(row.outcome) && [" ", h("span", { class: "badge" }, row.outcome)],
  ];
  const slowColumns = [
    ["When", when, "brief"],
    ["Index", (row) => row.graph, "name"],
    ["Search", search, "name"],
    ["Took", (row) => format.millis(row.millis), "number"],
  ];
  const errorColumns = [
    ["When", when, "brief"],
    ["Error", (row) => [row.graph && h("span", { class: "muted" }, `${row.graph}: `), row.message], "name"],
    ["Times", (row) => format.count(row.count), "number"],
  ];
  return h("div", { class: "pair" },
    panel("Slow searches", `${format.millis(slowMillis)} or more`,
      slowSearches.length ? table("Slow searches", slowColumns, slowSearches) : empty(null, "None since the worker started.")),
    panel("Recent errors", null,
      recentErrors.length ? table("Recent errors", errorColumns, recentErrors) : empty(null, "None since the worker started.")));
}

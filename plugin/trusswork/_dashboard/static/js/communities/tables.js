// The tables of the Communities view: a page of communities, and recent changes.

import { h } from "../dom.js";
import * as format from "../format.js";
import { button, empty, panel, table } from "../parts.js";

export const summaryOf = ({ summary }) =>
  summary && [summary.text, summary.stale && [" ", h("span", { class: "badge warn" }, "changed since")]];

export const markedOf = ({ marked, size }) => `${format.count(marked)} (${format.percent(marked / size)})`;

/** `hrefOf` opens a community, and `turn` goes to another page. */
export function list(heading, reply, names, hrefOf, turn) {
  const { rows, total, first, page, levels } = reply;
  if (!rows.length) return panel(heading, null, empty(null, "There is no such community."));
  const last = first + rows.length;
  // At either end a button stays enabled, since a disabled one would lose the keyboard's focus.
  const step = (text, by, possible) => button(text, () => possible && turn(page + by), { class: "small", "aria-disabled": String(!possible) });
  return panel(heading, `${format.count(first + 1)} to ${format.count(last)} of ${format.count(total)}`,
    table(heading, [
      ["Id", ({ id }) => id, "brief"],
      levels.length > 1 && ["Level", ({ level }) => String(level), "brief"],
      ["Best connected", (row) => h("a", { href: hrefOf(row) }, names.list(row.hubs)), "name"],
      rows.some(({ summary }) => summary) && ["Summary", summaryOf, "name summary"],
      ["Members", ({ size }) => format.count(size), "number"],
      reply.marked != null && ["Marked", markedOf, "number"],
      levels.length > 1 && ["Parts", ({ parts }) => format.count(parts || null), "number"],
    ], rows),
    total > rows.length && h("div", { class: "row" }, step("Previous", -1, page > 0), step("Next", 1, last < total)));
}

/** `reply` has an `error` if the changes could not be read. */
export function changes(reply, names, hrefOf) {
  if (reply.error) return panel("Recent changes", null, h("p", { class: "notice warn" }, reply.error));
  const { rows, total, versions } = reply;
  const link = (id) => h("a", { href: hrefOf({ id }) }, id);
  const some = ({ keys, count }) => names.list(keys) + (count > keys.length ? ` and ${format.count(count - keys.length)} more` : "");
  const what = ({ size, mergedInto, splitFrom, joined, left }) =>
    mergedInto != null ? ["Merged into ", link(mergedInto)]
    : splitFrom != null ? ["Split from ", link(splitFrom)]
    : !size ? "Gone"
    : joined.count === size ? "New"
    : joined.count || left.count ? "Members changed"
    : "Changed, with the same members";
  const note = `In the last ${versions > 1 ? `${versions} updates` : "update"}${total > rows.length ? `: the latest ${rows.length} of ${format.count(total)}` : ""}`;
  return panel("Recent changes", versions > 0 && note,
    rows.length === 0 ? h("p", { class: "muted" }, "None.") : table("Recent changes", [
      ["Id", ({ id, size }) => (size ? link(id) : id), "brief"],
      ["Change", what, "name"],
      ["Joined", ({ joined }) => some(joined), "name"],
      ["Left", ({ left }) => some(left), "name"],
      ["Members", ({ size }) => format.count(size), "number"],
    ], rows));
}

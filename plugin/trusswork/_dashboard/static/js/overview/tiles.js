// The figures at the top.

import { trend } from "../charts.js";
import { h } from "../dom.js";
import * as format from "../format.js";

const tile = (heading, figure, note, below, tone = "") =>
  h("section", { class: "card tile", "aria-label": heading },
    h("h2", {}, heading), h("strong", { class: tone }, figure), h("small", { class: "muted" }, note), below);

const lines = (pairs) =>
  h("dl", {}, Object.entries(pairs).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));

// The worker stores a commit within moments, unless something holds it up.
const LATE_SECONDS = 30;

export function tiles(worker, indexes) {
  const { minute, series, slotSeconds } = worker.traffic;
  const seconds = series.length * slotSeconds;
  const over = (name) => series.map((point) => point[name]);
  const failing = series.map((point) => Math.min(point.errors / slotSeconds, point.rate));
  const sum = (measure) => indexes?.reduce((total, index) => total + (measure(index) ?? 0), 0);
  const oldest = Math.max(0, ...(indexes ?? []).map((index) => index.backlogSeconds ?? 0));
  const backlog = sum((index) => index.backlog);
  const behind = sum((index) => index.outputs.filter((output) => !output.current || output.problem).length);

  return h("div", { class: "tiles" },
    tile("Searches a second", format.rate(minute.rate),
      `In the last minute${minute.errors ? `, with ${format.count(minute.errors)} failed` : ""}`,
      trend("Searches a second", [["low", over("rate")], ["failed", failing]], seconds, (peak) => `${format.rate(peak)}/s`)),
    tile("Median latency", format.millis(minute.median),
      minute.p95 == null ? "No search in the last minute" : `95% within ${format.millis(minute.p95)}`,
      trend("Latency: median and 95th percentile", [["high", over("p95")], ["low", over("median")]], seconds, format.millis)),
    tile("Backlog", format.count(backlog),
      !indexes ? "Not known" : backlog ? `Commits to store, for ${format.span(oldest)}`
        : behind ? `${format.counted(behind, "output is", "outputs are")} not current` : "Every commit is stored",
      lines({
        Indexes: format.count(indexes?.length),
        Edges: format.count(sum((index) => index.edges)),
        "Live outputs": format.count(sum((index) => index.liveLabels.length)),
      }),
      oldest > LATE_SECONDS ? "warn" : ""),
    tile("Worker memory", format.bytes(worker.memoryBytes), `Trusswork ${worker.version}`,
      lines({
        Uptime: format.span(worker.uptimeSeconds),
        Searches: format.count(worker.searches),
        Failed: format.count(worker.errors),
      })));
}

// Builds, verifications and drops: starting one, its progress, and how it ended.

import { ask } from "../api.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { button } from "../parts.js";
import { changed, refresh, refreshWorker, state } from "../store.js";

const WORDS = {
  create: ["Building", "is built"],
  alter: ["Altering", "is altered"],
  rebuild: ["Rebuilding", "is rebuilt"],
  verify: ["Verifying", "equals a fresh computation"],
  drop: ["Dropping", "is dropped"],
};
const LOST = "The worker was restarted, and does not know how it ended. Look at the index, and run it again if need be.";

// The jobs that this page started or saw at work, as they were last seen.
const watched = new Set();

addEventListener("statechange", () => {
  const unknown = new Map(state.jobs.map((job) => [job.id, job]));
  for (const job of watched) {
    if (unknown.has(job.id)) Object.assign(job, unknown.get(job.id));
    else if (!job.ended && job.knownAt < state.jobsAskedAt) Object.assign(job, { ended: true, error: LOST, lost: true });
    unknown.delete(job.id);
  }
  const starting = (other) => [...watched].some(({ id, graph }) => !id && graph === other.graph);
  for (const job of unknown.values()) if (!job.ended && !starting(job)) watched.add({ ...job, knownAt: performance.now() });
});

/** Returns the job, whose fields are updated as it runs. If it fails, its notice offers to `edit` what was asked. */
export async function startJob(kind, graph, options = undefined, edit = undefined) {
  if (isBusy(graph)) throw new Error(`Work on ${graph} is under way. Wait for it to end.`);
  const { database } = state;
  const job = { kind, graph, database, edit, stage: ["Starting"] };
  for (const earlier of jobsOf(graph)) watched.delete(earlier);
  watched.add(job);
  changed();
  try {
    Object.assign(job, { id: (await ask(kind, { database, graph, options })).job, knownAt: performance.now() });
  } catch (error) {
    dismiss(job);
    throw error;
  }
  refreshWorker();
  refresh();
  return job;
}

export const dismiss = (job) => watched.delete(job) && changed();
export const jobs = () => [...watched].filter(({ database }) => database === state.database);
export const jobsOf = (graph) => jobs().filter((job) => job.graph === graph);
export const isBusy = (graph) => jobsOf(graph).some((job) => !job.ended);
export const jobNotice = (job) => (job.ended ? ended(job) : running(job));

const doing = ({ kind, graph }) => `${WORDS[kind]?.[0] ?? "Working on"} ${graph}`;

function running(job) {
  const [stage, done, total] = state.workerError ? ["Not known, since the worker does not answer"] : job.stage;
  const measured = done < total;
  return h("div", { class: "notice job", "data-key": `job ${job.graph}` },
    h("div", { class: "row spread" },
      h("strong", {}, doing(job)),
      h("span", { class: "muted" },
        stage, measured && `: ${Math.floor((100 * done) / total)}%`, job.began && ` · ${format.span(state.worker.now - job.began)}`)),
    h("progress", { "aria-label": doing(job), max: measured && total, value: measured && done }));
}

function ended(job) {
  const { kind, graph, error, differences } = job;
  const differs = differences?.length > 0; // for any job but a verification, `differences` holds warnings
  const done = `${graph} ${WORDS[kind]?.[1] ?? "is done"}`;
  const text = error ? `${doing(job)} ${job.lost ? "was cut off" : "failed"}. ${error}`
    : differs && kind === "verify" ? `${graph} differs from a fresh computation. Rebuild it.`
    : differs ? `${done}, with ${format.counted(differences.length, "warning")}.`
    : `${done}. That took ${format.millis(1000 * (job.ended - job.began))}.`;
  return h("div", { class: `notice job ${error ? "bad" : differs ? "warn" : "good"}`, "data-key": job.id, role: "status" },
    h("div", { class: "row spread" },
      h("span", {}, text),
      h("div", { class: "row" },
        error && job.edit && button("Edit", job.edit, { class: "small" }),
        button("Dismiss", () => dismiss(job), { class: "quiet small" }))),
    differs && h("ul", { class: kind === "verify" ? "differences" : "warnings", tabindex: 0 }, differences.map((line) => h("li", {}, line))));
}

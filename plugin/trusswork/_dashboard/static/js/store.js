// What is known of the worker and its indexes, kept current while the page is seen.

import * as address from "./address.js";
import { ask } from "./api.js";

const [PAUSE, BUSY_PAUSE] = [2000, 400];
// A process that hangs gives no error, so only a late reply reveals it.
const LATE_MILLIS = 5000;

export const state = {
  searches: null,
  kinds: null, // of communities for a whole graph
  measures: null,
  definitionOptions: null,
  worker: null,
  workerError: null,
  jobs: [], // of all databases
  jobsAskedAt: 0,
  database: null, // the one that `indexes` are of
  indexes: null,
  indexesError: null,
};

export const changed = () => dispatchEvent(new Event("statechange"));

export const readyIndexes = () => state.indexes?.filter((index) => index.state === "ready") ?? [];

/** Why what is known of the indexes may be out of date, if it may. */
export const problem = () => state.workerError ?? state.worker?.problem ?? state.indexesError;

export function chosenDatabase() {
  const served = state.worker?.databases ?? [];
  return address.current().database ?? (served.includes("neo4j") ? "neo4j" : served[0]) ?? null;
}

async function readWorker() {
  const [askedAt, running] = [performance.now(), state.jobs.filter((job) => !job.ended)];
  try {
    if (!state.searches) Object.assign(state, await ask("forms"));
    const { jobs, ...worker } = await ask("worker");
    Object.assign(state, { worker, jobs, jobsAskedAt: askedAt, workerError: null });
  } catch (error) {
    state.workerError = error.message;
  }
  const hasEnded = ({ id }) => state.jobs.some((job) => job.id === id && job.ended);
  if (chosenDatabase() !== state.database || running.some(hasEnded)) refresh();
}

async function readIndexes() {
  const database = chosenDatabase();
  if (database !== state.database) Object.assign(state, { database, indexes: null, indexesError: null });
  if (!database) return;
  try {
    Object.assign(state, await ask("indexes", { database }), { indexesError: null });
  } catch (error) {
    state.indexesError = error.message;
  }
}

/** Reads again and again, never twice at once. Gives a function that cuts the pause short. */
function poll(read, whenLate) {
  let [timer, reading, wanted] = [null, false, false];
  async function again() {
    wanted = reading;
    if (reading) return;
    reading = true;
    clearTimeout(timer);
    timer = setTimeout(() => Object.assign(state, whenLate) && changed(), LATE_MILLIS);
    await read();
    clearTimeout(timer);
    reading = false;
    const pause = state.jobs.some((job) => !job.ended) ? BUSY_PAUSE : PAUSE;
    if (wanted || !document.hidden) timer = setTimeout(again, wanted ? 0 : pause);
    changed();
  }
  document.addEventListener("visibilitychange", again);
  return again;
}

// Two separate polls, since Neo4j can hang while the worker answers.
export const refresh = poll(readIndexes, { indexesError: "Neo4j does not answer the worker." });
export const refreshWorker = poll(readWorker, { workerError: "The worker does not answer." });

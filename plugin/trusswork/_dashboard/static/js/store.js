// What is known of the worker and its indexes, kept current while the page is seen.

import * as address from "./address.js";
import { ask } from "./api.js";

const [PAUSE, BUSY_PAUSE] = [2000, 400];

export const state = {
  searches: null,
  worker: null,
  workerError: null,
  database: null, // the one that `indexes` and `jobs` are of
  indexes: null,
  jobs: [],
  indexesError: null,
};

export const changed = () => dispatchEvent(new Event("statechange"));

export const readyIndexes = () => state.indexes?.filter((index) => index.state === "ready") ?? [];

export function chosenDatabase() {
  const served = state.worker?.databases ?? [];
  return address.current().database ?? (served.includes("neo4j") ? "neo4j" : served[0]) ?? null;
}

async function readWorker() {
  try {
    state.searches ??= await ask("searches");
    Object.assign(state, { worker: await ask("worker"), workerError: null });
  } catch (error) {
    state.workerError = error.message;
  }
  if (chosenDatabase() !== state.database) refresh();
}

async function readIndexes() {
  const database = chosenDatabase();
  if (database !== state.database) Object.assign(state, { database, indexes: null, jobs: [], indexesError: null });
  if (!database) return;
  try {
    Object.assign(state, await ask("indexes", { database }), { indexesError: null });
  } catch (error) {
    state.indexesError = error.message;
  }
}

/** Reads again and again, never twice at once. Gives a function that cuts the pause short. */
function poll(read, pause) {
  let [timer, reading, wanted] = [null, false, false];
  async function again() {
    clearTimeout(timer);
    wanted = reading;
    if (reading) return;
    reading = true;
    await read();
    reading = false;
    if (wanted || !document.hidden) timer = setTimeout(again, wanted ? 0 : pause());
    changed();
  }
  document.addEventListener("visibilitychange", again);
  return again;
}

// Apart, since Neo4j can hang while the worker answers.
export const refresh = poll(readIndexes, () => (state.jobs.some((job) => !job.ended) ? BUSY_PAUSE : PAUSE));
export const start = poll(readWorker, () => PAUSE);

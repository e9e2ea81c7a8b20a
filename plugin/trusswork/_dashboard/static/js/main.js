// The frame: which view shows, and whether the worker is well.

import * as address from "./address.js";
import { post } from "./api.js";
import { showCommunities } from "./communities/view.js";
import { h, patch } from "./dom.js";
import { showExplore } from "./explore/view.js";
import { title } from "./format.js";
import { showMap } from "./map/view.js";
import { showOverview } from "./overview/view.js";
import { chosenDatabase, problem, refresh, refreshWorker, state } from "./store.js";
import { setUpTheme } from "./theme.js";
import { toast } from "./toast.js";

const VIEWS = { overview: showOverview, communities: showCommunities, map: showMap, explore: showExplore };
const byId = (id) => document.getElementById(id);
const lastPlaces = {}; // by view, so that its link leads back

function show() {
  const place = address.current();
  lastPlaces[place.view] = place;
  for (const view of Object.keys(VIEWS)) {
    const link = byId(`to-${view}`);
    const kept = lastPlaces[view]?.database === place.database;
    link.href = address.href(kept ? lastPlaces[view] : { view, database: place.database, graph: view !== "overview" && place.graph });
    link.ariaCurrent = view === place.view ? "page" : null;
    byId(view).hidden = view !== place.view;
  }
  document.title = `${title(place.view)} · Trusswork`;
  showStanding(place);
  VIEWS[place.view](byId(place.view), place);
}

function showStanding(place) {
  const trouble = problem();
  const [tone, word] = state.workerError ? ["bad", "Offline"] : trouble ? ["warn", "Waiting"] : ["good", "Ready"];
  const databases = state.worker?.databases ?? [];
  const onchange = (event) => address.go({ view: place.view, database: event.target.value });
  patch(byId("standing"),
    databases.length > 1
      ? h("select", { "aria-label": "Database", onchange },
          databases.map((name) => h("option", { selected: name === state.database }, name)))
      : h("small", { class: "muted" }, state.database && `Database ${state.database}`),
    (state.indexes || trouble) && h("span", { class: `badge ${tone}` }, word));
  patch(byId("banner"),
    trouble && h("p", { class: `notice ${tone}` }, trouble, " This page keeps trying, and may be out of date."));
}

byId("sign-out").onclick = () =>
  post("sign-out").then(() => location.replace("sign-in"), (error) => toast(error.message, "bad"));
addEventListener("statechange", show);
addEventListener("hashchange", () => (chosenDatabase() === state.database ? show() : refresh()));
setUpTheme(byId("theme"));
show();
refreshWorker();

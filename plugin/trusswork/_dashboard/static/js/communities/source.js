// Which communities of a whole graph an address means: those of a live property, or of a fresh run with its options.

import * as address from "../address.js";
import { state } from "../store.js";

export const kindNamed = (name) => state.kinds.find((kind) => kind.name === name);
export const liveIn = (index) => index?.liveLabels.filter(({ search }) => kindNamed(search)) ?? [];

/** An address that says nothing means the index's first live property, or else a partition. */
export function sourceOf(place, index) {
  const search = place.search ?? "partition";
  const known = kindNamed(search)?.options.map(({ name }) => name) ?? [];
  const options = Object.fromEntries(Object.entries(place.options).filter(([name]) => known.includes(name)));
  const isFresh = place.search || Object.keys(options).length > 0;
  const [live = isFresh ? null : liveIn(index)[0]?.name] = place.options.live ?? [];
  const { database, graph } = place;
  return live ? { database, graph, live, options: {} } : { database, graph, search, options };
}

/** The place of a source in the view `map` or `communities`, with further options of that view. */
export const placeOf = (view, { database, graph, live, search, options }, more = {}) =>
  ({ view, database, graph, search, options: { ...options, ...(live && { live: [live] }), ...more } });

/** A fresh community has no lasting id, so its address names a member. */
export const toCommunity = (source, { id, hubs, level }, more = {}) =>
  address.href(source.live
    ? placeOf("communities", source, { ...more, id: [id] })
    : { ...placeOf("communities", source, more), around: hubs[0], level: level && String(level) });

// The stamp is taken before the journal is read, and the commits in flight after: see `journal.Reading`.
// The text comes along for the first few short entries. Usually those are all the entries.
// The list comes in a map, or Neo4j would plan this anew for each order of its size, while a search waits.
<<@entry>>
<<@commits>>
WITH c, stamp AS before
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IS :: INTEGER NOT NULL AND NOT j.id IN $asked.known
  WITH collect(j) AS new
  RETURN [j IN new | j.id] AS ids, [j IN new[..500] | CASE WHEN size(toStringOrNull(j.change)) < 8000 THEN j.change END] AS texts
}
<<@commits>>
RETURN c {.*, elementId: elementId(c)} AS entry, before AS stamp, inFlight, applying, ids, texts

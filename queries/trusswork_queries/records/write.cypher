// The last transaction of an update, and all of a small one: its effect and the end of its journal entries commit
// together. The lists come in one map, or Neo4j would plan this anew for each combination of their sizes.
<<@fence>>
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IN $delta.entries
  RETURN collect(j) AS entries
}
<<@records/lock(entries)>>
<<@records/nodes>>
<<@records/forests>>
FOREACH (j IN CASE WHEN whole THEN entries ELSE [] END | DETACH DELETE j)
SET c += CASE WHEN whole THEN $fields ELSE {writing: true} END
RETURN whole

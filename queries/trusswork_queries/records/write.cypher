// The last transaction of an update, and all of a small one: its records and its version commit together.
// The lists come in one map, or Neo4j would plan this anew for each combination of their sizes.
<<@fence>>
<<@records/lock>>
<<@records/nodes>>
<<@records/forests>>
SET c += CASE WHEN whole THEN $fields ELSE {writing: true} END
RETURN whole

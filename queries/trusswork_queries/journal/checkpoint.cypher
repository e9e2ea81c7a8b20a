// Deletes the entries of `ids`, but marks those that `covered` has. Returns the ones that someone has locked.
// The entries in `rest` did not fit this transaction.
<<@fence>>
SET c += $fields, c.checkpointAt = CASE WHEN $behind THEN timestamp() END
WITH c
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IN $asked.ids
  <<@deletable(j)>>
  RETURN nodes, [j IN rest | j.id] AS rest
}
CALL (nodes) {
  UNWIND nodes AS j
  WITH j, j.id AS id, [j] AS wanted
  <<@try_lock>>
  WITH j, id, locked, $asked.covered[toString(id)] AS covered
  FOREACH (_ IN CASE WHEN locked AND covered IS NOT NULL THEN [1] ELSE [] END | SET j.covered = covered)
  FOREACH (_ IN CASE WHEN locked AND covered IS NULL THEN [1] ELSE [] END | DETACH DELETE j)
  RETURN collect(CASE WHEN NOT locked THEN id END) AS skipped
}
RETURN skipped, rest

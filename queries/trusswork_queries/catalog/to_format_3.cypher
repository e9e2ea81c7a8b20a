// Format 3 keeps a live output's problem in the checkpoint, unless the output has ended for good.
<<@fence>>
SET c.createdAt = toString(c.createdAt)
WITH c
CALL () {
  MATCH (l:_TrussLive {index: $id}) WHERE l.problem IS NOT NULL
  REMOVE l:_TrussStale
  SET l.problem = CASE WHEN l.orphaned THEN l.problem END
}
RETURN true AS done

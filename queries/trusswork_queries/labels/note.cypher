<<@fence>>
CALL () {
  MATCH (l:_TrussLive) WHERE id(l) = $liveNode AND l.id = $live
  WITH l, [l] AS wanted
  <<@try_lock>>
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | SET l += $fields)
  RETURN count(CASE WHEN NOT locked THEN 1 END) AS skipped
}
RETURN skipped

// After the snapshot `$latest`: deletes earlier snapshots, the entries of format 2, and those that are past the bound.
<<@fence>>
CALL () {
  MATCH (p:_TrussPartition {index: $id, name: $latest.name})
  WHERE p.version <= $latest.version AND CASE
    WHEN p.moves IS NULL THEN coalesce(p.snapshot <> $latest.snapshot, true)
    ELSE p.version <= $latest.version - $versions OR p.moved <= $latest.moved - $moves
  END
  WITH p, [p] AS wanted
  <<@try_lock>>
  WITH p WHERE locked
  DETACH DELETE p
}
RETURN true AS done

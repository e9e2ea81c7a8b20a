// The first version after this one from which the log of a live property has entries.
MATCH (p:_TrussPartition {index: $id}) WHERE p.name = $name AND p.previous >= $version
RETURN min(p.previous) AS version

MATCH (p:_TrussPartition) WHERE $since < p.version <= $to AND p.index = $id AND p.name = $name AND p.moves IS NOT NULL
RETURN p {.version, .moves, .states} AS node

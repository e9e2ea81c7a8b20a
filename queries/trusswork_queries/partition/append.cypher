<<@fence>>
CREATE (p:_TrussPartition)-[:_TRUSS_ANCHOR]->(p)
SET p = $entry, p.index = $id
RETURN true AS done
